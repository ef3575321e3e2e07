import { note } from "./accounts";

/** Notes its rows if it commits. A row called "doomed" fails the commit. */
export async function* getTransaction() {
  const rows: string[] = [];
  try {
    yield rows;
  } catch (error) {
    note("rolled back");
    throw error;
  }
  if (rows.includes("doomed")) {
    throw new Error("The commit failed");
  }
  note(`saved ${rows}`);
}
