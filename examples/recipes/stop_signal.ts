/** Resolves at the first SIGINT or SIGTERM. A second one ends the process. */
export function stopSignal(): Promise<void> {
  const signals = ["SIGINT", "SIGTERM"] as const;
  return new Promise((resolve) => {
    function stop() {
      for (const signal of signals) Deno.removeSignalListener(signal, stop);
      console.log("Stopping");
      resolve();
    }
    for (const signal of signals) Deno.addSignalListener(signal, stop);
  });
}
