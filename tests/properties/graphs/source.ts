/** Writes a graph as the JavaScript that a user would have written. */
import {
  type Behaviour,
  type EggParameter,
  type Graph,
  isLending,
  isYielding,
  type Parameter,
  type ParameterList,
  type Provider,
  type Root,
} from "./spec.ts";

function optionsOf({ useCache, dispose, lazy }: EggParameter): string {
  const options = [
    ...useCache && dispose
      ? []
      : [`useCache: ${useCache}, dispose: ${dispose}`],
    ...lazy ? ["lazy: true"] : [],
  ];
  return options.length ? `, { ${options.join(", ")} }` : "";
}

function declarationOf(egg: EggParameter): string {
  return `new Egg(p${egg.target}${optionsOf(egg)})`;
}

function writeParameter(parameter: Parameter, callee: string): string {
  const { name } = parameter;
  if (parameter.role === "name") {
    return parameter.hasDefault ? `${name} = { label: "default" }` : name;
  }
  const subject = {
    variable: `p${parameter.target}${optionsOf(parameter)}`,
    expression: `[p${parameter.target}][0]${optionsOf(parameter)}`,
    declaration: declarationOf(parameter),
  }[parameter.subject];
  return `${name} = ${callee}(${subject})`;
}

/** A function's parameter list, and an expression for all that it received. */
function writeHead(list: ParameterList & { host: string }): [string, string] {
  if (list.host === "table") return ["(all)", "Object.entries(all)"];
  const { parameters, positions, hasRest, callee } = list;
  const written = parameters.map((each) => writeParameter(each, callee));
  const keys = [...written.splice(positions), ...hasRest ? ["...rest"] : []];
  if (keys.length) written.push(`{ ${keys.join(", ")} }`);
  const entries = parameters.map(({ name }) => `["${name}", ${name}]`);
  if (hasRest) entries.unshift("...Object.entries(rest)");
  return [`(${written.join(", ")})`, `[${entries.join(", ")}]`];
}

function writeEntry(egg: EggParameter): string {
  return optionsOf(egg) ? declarationOf(egg) : `p${egg.target}`;
}

function writeTable({ parameters }: ParameterList): string {
  const entries = parameters.filter((each) => each.role === "egg").map((egg) =>
    `["${egg.name}"]: ${writeEntry(egg)}`
  );
  return `{ ${entries.join(", ")} }`;
}

function writeHatcher(base: string, { options }: ParameterList): string {
  if (!options) return base;
  const written = [
    `strict: ${options.strict}`,
    ...options.context ? ["context: () => current.getStore().context()"] : [],
    ...options.signal ? ["signal: getSignal"] : [],
  ];
  // One `with` for each, since a further one has to append.
  const guards = options.before.map((egg) =>
    `.with({ before: [${writeEntry(egg)}] })`
  );
  return `${base}.with({ ${written.join(", ")} })${guards.join("")}`;
}

/** Hands a function's lazy eggs to `user`, which calls them. */
function writeUses(list: Provider | Root, user: string): string {
  const uses = list.parameters.flatMap((egg) => {
    if (egg.role !== "egg" || !egg.lazy) return [];
    const value = list.host === "table" ? `all["${egg.name}"]` : egg.name;
    return [`${user}("${egg.lazy}", ${value});`];
  });
  return uses.map((use) => list.isAsync ? `await ${use}` : use).join(" ");
}

function writeBehaviour(provider: Provider, isSync: boolean): string {
  const { behaviour, isAsync, parameters, host } = provider;
  if (isLending(behaviour)) {
    const swallows = behaviour === "lendAndSwallow";
    return `return Egg.around(run.lender(${isSync}, ${swallows}));`;
  }
  const close = isAsync ? "await run.closeSlowly" : "run.close";
  const disposer = isAsync
    ? "[Symbol.asyncDispose]: () => run.closeSlowly()"
    : "[Symbol.dispose]: () => run.close()";
  const self = host.endsWith("class") ? "this" : "{}";
  const first = parameters[0]?.name;
  const input = first && host === "table" ? `all["${first}"]` : first;
  const text: Partial<Record<Behaviour, string>> = {
    plain: `return run.ready(${self});`,
    nothing: "run.ready({});",
    disposable: `return run.ready(Object.assign(${self}, { ${disposer} }));`,
    relay: `run.ready({}); return ${input};`,
    bare: `yield value; ${close}();`,
    rethrow:
      `try { yield value; } catch (error) { ${close}(error); throw error; } ${close}();`,
    swallow:
      `const caught = []; try { yield value; } catch (error) { caught.push(error); } ${close}(...caught);`,
    using: `{ ${
      isAsync ? "await " : ""
    }using _ = { ${disposer} }; yield value; }`,
  };
  if (!isYielding(behaviour)) return text[behaviour]!;
  return `if (run.fault === "noYield") return;
    const value = run.ready(run.recorder.untouchable(run.label));
    ${text[behaviour]}
    if (run.fault === "twice") yield value;`;
}

function writeProvider(provider: Provider, index: number, isSync: boolean) {
  const name = `p${index}`;
  const [head, received] = writeHead(provider);
  const body = `{
    const run = current.getStore().begin(${index}, ${received});
    ${provider.isAsync ? "await run.recorder.pause();" : ""}
    ${writeUses(provider, "run.use")}
    ${writeBehaviour(provider, isSync)}
  }`;
  const async = provider.isAsync ? "async " : "";
  const star = isYielding(provider.behaviour) ? "*" : "";
  // A name of its own would shadow the variable, and so hide a loop.
  const named = (anonymous: string) => `({ ${name}: ${anonymous} }).${name}`;
  const fn = named(`${async}function${star} ${head} ${body}`);
  const hatcher = writeHatcher("hatchEggs", provider);
  return `let ${name} = ${
    {
      function: fn,
      object: `new ${named(`class { ${async}${star}hatch${head} ${body} }`)}()`,
      class: `class { constructor${head} ${body} }`,
      subclass: `class extends class { constructor${head} ${body} } {}`,
      factory: `${head} => (${async}function${star} () ${body})()`,
      hatched: `${hatcher}(${fn})`,
      table: `${hatcher}(${writeTable(provider)}, ${fn})`,
    }[provider.host]
  };`;
}

function writeRoot(root: Root): string {
  const [head, received] = writeHead(root);
  const fn = `${root.isAsync ? "async " : ""}function${
    root.isGenerator ? "*" : ""
  } root${head} {
    const recorder = current.getStore();
    ${root.isAsync ? "await recorder.pause();" : ""}
    ${writeUses(root, "recorder.use")}
    ${root.isAsync ? "if (recorder.late.length) await recorder.useLate();" : ""}
    ${root.isGenerator ? "yield" : "return"} recorder.body(${received});
  }`;
  const hatch = writeHatcher("hatch", root);
  // `new Function` has no decorators, so they are applied as a compiler would.
  switch (root.host) {
    case "function":
      return `${hatch}(${fn})`;
    case "method":
      return `${hatch}(${fn}, { kind: "method", name: "root" })`;
    case "field":
      return `${hatch}(undefined, { kind: "field", name: "root" })(${fn})`;
    case "table":
      return `${hatch}(${writeTable(root)}, ${fn})`;
  }
}

/** The body of a function of `lib`, `hatch` and `current`. */
export function writeGraph({ providers, root, isSync = false }: Graph): string {
  const written = providers.map((each, at) => writeProvider(each, at, isSync));
  return `"use strict";
  const { Egg, Egg: Depends, hatchEggs } = lib;
  const getSignal = () => current.getStore().signal();
  ${written.join("\n  ")}
  return {
    providers: [${providers.map((_, index) => `p${index}`).join(", ")}],
    root: ${writeRoot(root)},
    assign: [${providers.map((_, at) => `(to) => p${at} = to`).join(", ")}],
  };`;
}
