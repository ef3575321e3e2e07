/** Acts out a library that only lends its value to a callback. */
import { labelledError, lenders, type Run } from "./recorder.ts";

type Callback = (value: unknown) => unknown;

/** The argument for `Egg.around`. */
export function createLender(run: Run, isSync: boolean, swallows: boolean) {
  const { recorder, fault, label } = run;

  function callBack(use: Callback): unknown {
    const value = run.ready(recorder.untouchable(label));
    const within = [...lenders.getStore() ?? [], run.ordinal];
    return lenders.run(within, use, value);
  }

  function lendNow(use: Callback): void {
    if (fault === "noYield") return;
    if (fault === "open") run.ready({});
    const caught: unknown[] = [];
    try {
      run.lentFor = { result: callBack(use) };
    } catch (error) {
      caught.push(error);
    }
    run.close(...caught);
    if (caught.length && !swallows) throw caught[0];
    if (fault === "twice") use({});
  }

  async function lendSlowly(use: Callback): Promise<void> {
    await recorder.pause();
    if (fault === "noYield") return;
    if (fault === "open") run.ready({});
    const caught: unknown[] = [];
    const lent = Promise.resolve(callBack(use)).then(
      (result) => run.lentFor = { result },
      (error) => caught.push(error),
    );
    if (fault === "failEarly" || fault === "returnEarly") return leaveEarly();
    await lent;
    await run.closeSlowly(...caught);
    if (caught.length && !swallows) throw caught[0];
    if (fault === "twice") await use({});
  }

  async function leaveEarly(): Promise<void> {
    await recorder.pause();
    run.leftBeforeBody = !recorder.events.some(({ step }) => step === "body");
    if (fault === "failEarly") recorder.raise(labelledError(`early ${label}`));
  }

  return isSync ? lendNow : lendSlowly;
}
