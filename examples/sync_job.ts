// A background job that copies a tenant's records from an API into SQLite.
// Run it with `deno task start`, which also takes tenants' ids.
import { DatabaseSync } from "node:sqlite";
import { Egg, hatchEggs } from "@egg/egg";
import { readPages, serveRecords } from "./records_api.ts";

interface Job {
  tenantId: string;
}

await using server = serveRecords();
const folder = await Deno.makeTempDir();

const getConfig = () => ({
  apiUrl: `http://127.0.0.1:${server.addr.port}`,
  databasePath: `${folder}/records.db`,
});

function* getDatabase(config = Egg(getConfig)) {
  const db = new DatabaseSync(config.databasePath);
  console.log("  open database");
  try {
    db.exec("CREATE TABLE IF NOT EXISTS records (tenant TEXT, name TEXT)");
    yield db;
  } finally {
    db.close();
    console.log("  close database");
  }
}

function getTransaction(db = Egg(getDatabase)) {
  return Egg.around<DatabaseSync>(async (use) => {
    db.exec("BEGIN");
    console.log("  begin");
    try {
      await use(db);
      db.exec("COMMIT");
      console.log("  commit");
    } catch (error) {
      db.exec("ROLLBACK");
      console.log("  roll back");
      throw error;
    }
  });
}

const Transaction = new Egg(getTransaction, { perCall: true });

class ApiClient implements Disposable {
  readonly #apiUrl: string;
  readonly #tenantId: string;

  // `tenantId` arrives by key, from the job's own argument.
  constructor({ tenantId }: Job, config = Egg(getConfig)) {
    this.#apiUrl = config.apiUrl;
    this.#tenantId = tenantId;
    console.log(`  open API client for ${tenantId}`);
  }

  pages(): AsyncGenerator<string[]> {
    return readPages(this.#apiUrl, this.#tenantId);
  }

  [Symbol.dispose](): void {
    console.log("  close API client");
  }
}

const job = hatchEggs.with({ strict: true });

const syncTenant = job(
  async ({ tenantId }: Job, tx = Egg(Transaction), api = Egg(ApiClient)) => {
    const insert = tx.prepare("INSERT INTO records VALUES (?, ?)");
    for await (const names of api.pages()) {
      for (const name of names) insert.run(tenantId, name);
      console.log(`  wrote ${names.join(", ")}`);
    }
  },
);

const printRows = job((db = Egg(getDatabase)) => {
  for (const { tenant, name } of db.prepare("SELECT * FROM records").all()) {
    console.log(`  ${tenant}: ${name}`);
  }
});

const tenantIds = Deno.args.length > 0 ? Deno.args : ["acme", "globex"];
try {
  for (const tenantId of tenantIds) {
    console.log(`Syncing ${tenantId}`);
    await syncTenant({ tenantId }).catch((error) => console.log(`  ${error}`));
  }
  console.log("Rows that remain");
  await printRows();
} finally {
  await Deno.remove(folder, { recursive: true });
}
