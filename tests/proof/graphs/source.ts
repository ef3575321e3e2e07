/** Writes a graph as the JavaScript that a user would have written. */
import {
  type Behaviour,
  type EggParameter,
  type Graph,
  isYielding,
  type Parameter,
  type ParameterList,
  type Provider,
  type Root,
} from "./spec.ts";

function optionsOf({ useCache, dispose }: EggParameter): string {
  return useCache && dispose
    ? ""
    : `, { useCache: ${useCache}, dispose: ${dispose} }`;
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

function writeTable({ parameters }: ParameterList): string {
  const entries = parameters.filter((each) => each.role === "egg").map((egg) =>
    `["${egg.name}"]: ${optionsOf(egg) ? declarationOf(egg) : `p${egg.target}`}`
  );
  return `{ ${entries.join(", ")} }`;
}

function writeBehaviour({ behaviour, isAsync, parameters, host }: Provider) {
  const close = isAsync ? "await run.closeSlowly" : "run.close";
  const disposer = isAsync
    ? "[Symbol.asyncDispose]: () => run.closeSlowly()"
    : "[Symbol.dispose]: () => run.close()";
  const self = host.endsWith("class") ? "this" : "{}";
  const first = parameters[0]?.name;
  const input = first && host === "table" ? `all["${first}"]` : first;
  const text: Record<Behaviour, string> = {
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
  if (!isYielding(behaviour)) return text[behaviour];
  return `if (run.fault === "noYield") return;
    const value = run.ready(run.recorder.untouchable(run.label));
    ${text[behaviour]}
    if (run.fault === "twice") yield value;`;
}

function writeProvider(provider: Provider, index: number): string {
  const name = `p${index}`;
  const [head, received] = writeHead(provider);
  const body = `{
    const run = current.getStore().begin(${index}, ${received});
    ${provider.isAsync ? "await run.recorder.pause();" : ""}
    ${writeBehaviour(provider)}
  }`;
  const async = provider.isAsync ? "async " : "";
  const star = isYielding(provider.behaviour) ? "*" : "";
  // A name of its own would shadow the variable, and so hide a loop.
  const named = (anonymous: string) => `({ ${name}: ${anonymous} }).${name}`;
  const fn = named(`${async}function${star} ${head} ${body}`);
  return `const ${name} = ${
    {
      function: fn,
      object: `new ${named(`class { ${async}${star}hatch${head} ${body} }`)}()`,
      class: `class { constructor${head} ${body} }`,
      subclass: `class extends class { constructor${head} ${body} } {}`,
      factory: `${head} => (${async}function${star} () ${body})()`,
      hatched: `hatchEggs(${fn})`,
      table: `hatchEggs(${writeTable(provider)}, ${fn})`,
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
    ${root.isGenerator ? "yield" : "return"} recorder.body(${received});
  }`;
  // `new Function` has no decorators, so they are applied as a compiler would.
  switch (root.host) {
    case "function":
      return `hatch(${fn})`;
    case "method":
      return `hatch(${fn}, { kind: "method", name: "root" })`;
    case "field":
      return `hatch(undefined, { kind: "field", name: "root" })(${fn})`;
    case "table":
      return `hatch(${writeTable(root)}, ${fn})`;
  }
}

/** The body of a function of `lib`, `hatch` and `current`. */
export function writeGraph({ providers, root }: Graph): string {
  return `"use strict";
  const { Egg, Egg: Depends, hatchEggs } = lib;
  ${providers.map(writeProvider).join("\n  ")}
  return {
    providers: [${providers.map((_, index) => `p${index}`).join(", ")}],
    root: ${writeRoot(root)},
  };`;
}
