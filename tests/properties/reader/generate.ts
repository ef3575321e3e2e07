/** Functions whose source is made to mislead a reader that is no full parser. */
import * as fc from "fast-check";

/**
 * `<name>` stands for one of that rule's alternatives. The first of each is the
 * simplest, and the only one that is used once the text is deep enough.
 */
const GRAMMAR: Record<string, string[]> = {
  start: [
    "(<parameters>)<space>=><gap><value>",
    "async<space>(<parameters>)=><gap>{<statements>}",
    "<name><space>=><gap><value>",
    "function<gap>(<parameters>)<gap>{<statements>}",
    "async function<gap>*<gap>named(<parameters>){<yielding>}",
    "{<gap>*<key><gap>(<parameters>)<gap>{<yielding>}}",
    "{<gap>async *[<value>](<parameters>){<yielding>}}",
    "class<gap>{<member>constructor<gap>(<parameters>){<statements>}<member>}",
    "class A extends f(<value>){<member>'constructor'(<parameters>){}}",
    "function(){return lib.__asyncGenerator(this,arguments,function*(){<yielding>})}",
  ],
  space: ["", " ", "/* ) ` */"],
  gap: ["", "", " ", "\r\n", "\u00a0", "/* ' , */", "// ) {\n", "//}\u2028"],
  name: [
    "db",
    "é",
    "\\u0061b",
    "\\u{1d4d0}",
    "$_",
    "of",
    "using",
    "get",
    "Egg2",
  ],
  key: [
    "key",
    "catch",
    "'a, b'",
    '"\\x41\\n"',
    "0x1f",
    "['k']",
    "[`k`]",
    "[k]",
  ],
  parameters: [
    "",
    "<first>",
    "<gap><first><gap>,<gap><second><gap>,<gap>",
    "<first>,<second>,...<rest>",
  ],
  first: ["own", "own<default>", "{<gap>own<default>,<entry>}<default>"],
  second: [
    "<name><default>",
    "[,<name><default>]",
    "{<entry>,...more}<default>",
  ],
  entry: ["<key>:<gap>x<default>", "<name><default>", "<key>:{y<default>}"],
  rest: ["rest", "[z]", "{length}"],
  default: [
    "",
    "<gap>=<gap><value>",
    "=<call>",
    "=<call>",
    "=(n++,<call>)",
    "={}",
  ],
  call: ["<callee><gap>(<gap><arguments>)"],
  callee: [
    "Egg",
    "lib<gap>.<gap>Egg",
    "(0,a.Egg)",
    "a['Egg']",
    "f",
    "own",
    "this.f",
  ],
  arguments: [
    "getDb",
    "",
    "own",
    "<value>",
    "getDb,<gap>{useCache:!1}",
    "p,<value>",
    "this<gap>.a['b']",
    "own.a",
    "a?.[own]",
    "(a=<value>)=>own",
    "function({a=<value>}){this.b}",
  ],
  value: [
    "1",
    "own",
    "<name>",
    "<call>",
    "<tricky>",
    "<tricky>",
    "<operand><gap>/ <operand> /<gap>2",
    "<operand> <operator> <tricky>",
    "a?.5:<value>",
    "[<value>,...<value>]",
    "({<key>:<value>,own,arguments:1})",
    "`${<value>}\\`${<gap><value>}$`",
    "new F(<value>)",
    "new a.F(b).c(<arguments>)",
    "tag`${<value>}`",
    "a?b=><value>:<value>",
    "a?.(<value>)",
    "(<start>)",
  ],
  tricky: [
    '"\\\\"',
    "'\\')'",
    '"Egg(a)"',
    "`,)}`",
    "/[/)]\\/,'/g",
    "/=`/",
    "/ /",
  ],
  operand: [
    "a",
    "1.",
    "a++",
    "a.return",
    "a?.if(b)",
    "a[0]",
    "(<value>)",
    "`a`",
  ],
  operator: [
    "+",
    "-",
    "*",
    "<",
    ">>>",
    "==",
    "&&",
    "in",
    "instanceof",
    "+ typeof",
  ],
  member: [
    "",
    "static<gap> constructor(x){}",
    "field=function constructor(x){};",
    "#hidden=<value>;",
    "['constructor'](x){}",
    "static{}",
    "get <key>(){<statements>}",
  ],
  statements: ["", "<gap><statement><gap>", "<statement><gap><statement>"],
  statement: [
    ";",
    "x=<value>;",
    "return <value>;",
    "f(arguments);",
    "if(<value>)<gap><tricky>.x;else <tricky>.y;",
    "while(a){<statements>}<tricky>.x;",
    "try{<statements>}catch(e){<statements>}",
    "switch(a){case <tricky>:<statements>}",
    "x=function(){<statements>};",
  ],
  yielding: [
    "yield;",
    "yield<space> <value>;",
    "yield<space>*<gap>a;",
    "<statement><yielding>",
    "<yielding><gap><yielding>",
    "{<yielding>}",
    "if(a){<yielding>}",
    "try<gap>{<yielding>}finally{}",
    "try{}catch{<yielding>}",
    "try{}catch{<yielding>}finally{<yielding>}",
    "{using held=a;<yielding>}",
    "{for(using held of a){<yielding>}}",
    "x=function*(){<yielding>};",
    "x={a,*<key>(){<yielding>}};",
  ],
};

const MAX_DEPTH = 7;

/** Each is an expression, and most are valid. They shrink to simple ones. */
export const sources: fc.Arbitrary<string> = fc
  .array(fc.noBias(fc.nat(1000)), { maxLength: 200, size: "max" })
  .map((choices) => {
    let used = 0;
    function expand(rule: string, depth: number): string {
      const options = GRAMMAR[rule];
      const choice = depth < MAX_DEPTH ? choices[used++] ?? 0 : 0;
      return options[choice % options.length]
        .replace(/<(\w+)>/g, (_, inner) => expand(inner, depth + 1));
    }
    return expand("start", 0);
  });

const FRAGMENTS = [
  ..."()[]{}`'\"/\\*,=.:#@\n\0\ud800",
  ..."${ /* */ // => ... \\u \\u{ class yield arguments Egg(".split(" "),
];

/** Generated source with a few pieces cut out or put in. Few are valid. */
export const mutants: fc.Arbitrary<string> = fc.tuple(
  sources,
  fc.array(
    fc.tuple(fc.noBias(fc.nat()), fc.nat(3), fc.constantFrom("", ...FRAGMENTS)),
    { minLength: 1, maxLength: 4 },
  ),
).map(([source, edits]) =>
  edits.reduce((text, [place, cut, fragment]) => {
    const at = place % (text.length + 1);
    return text.slice(0, at) + fragment + text.slice(at + cut);
  }, source)
);

/** Sources of about the given length, each repeating one thing that is costly. */
export const LONG_SOURCES: Record<string, (length: number) => string> = Object
  .fromEntries(
    Object.entries({
      statements: ["function*(){", "if(a)b=c/d,/e/.f(`${g}`);", "yield}"],
      parameters: ["(", "a=Egg(b),", ")=>0"],
      keys: ["({", "a=f(a),", "}={b})=>0"],
      members: ["class{", "a(){}", "constructor(){}}"],
      "member chain": ["(a=b", ".c", "(d))=>0"],
      arguments: ["f(){g(", "arguments,function(){},", ")}"],
      comments: ["(", "/* a */ ", ")=>0"],
      string: ["(a='", "b\\'", "')=>0"],
      template: ["(a=`", "$b${c}", "`)=>0"],
      "unclosed comments": ["()=>", "/* ", ""],
      "unclosed classes of a regexp": ["()=>/", "[a", ""],
      "unclosed escapes": ["()=>a", "\\u{a", ""],
      "unclosed brackets": ["()=>", "{ ", ""],
    }).map(([name, [head, unit, tail]]) => [
      name,
      (length: number) => head + unit.repeat(length / unit.length) + tail,
    ]),
  );
