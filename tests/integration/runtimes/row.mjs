/**
 * One way to build and run the cases. `run` takes the staged folder and gives
 * what its main.js prints. `modules` are the cases that the tool can compile.
 * A row may also have these, each of which adds a check:
 *
 * - `runsBehaviourTests`: it runs the tests of behaviour too.
 * - `isMinifiedBundle`: it has to know `Egg` before any egg has hatched.
 * - `resolvesRequire`: its `import` and `require` have to find one copy.
 * - `isolatesRequests`: it has to serve all that race for a nest's value.
 * - `hasLowTarget`: its errors have to lead with the build target.
 *
 * A row that `showsNoSource` runs cases/bytecode.js in place of all others. One
 * that cannot run on this machine has the reason in `skip`.
 */
export function row(name, note, run, modules) {
  return { name: note ? `${name}, ${note}` : name, run, modules };
}
