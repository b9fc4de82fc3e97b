// Better Auth's organization plugin, with the data that the benchmark gives Plugipay. Arguments: port, database file.
import { createServer } from "node:http";
import { betterAuth } from "better-auth";
import { getMigrations } from "better-auth/db/migration";
import { toNodeHandler } from "better-auth/node";
import { organization } from "better-auth/plugins";
import Database from "better-sqlite3";

const [port, file] = process.argv.slice(2);
const database = new Database(file);
database.pragma("journal_mode = WAL");
database.pragma("synchronous = FULL");

const options = {
  database,
  baseURL: `http://127.0.0.1:${port}`,
  secret: crypto.randomUUID(),
  emailAndPassword: { enabled: true },
  rateLimit: { enabled: false },
  telemetry: { enabled: false },
  plugins: [organization({ invitationLimit: 1e9 })],
};
await (await getMigrations(options)).runMigrations();
const auth = betterAuth(options);

const people = [];
for (let number = 0; number < 20; number++) {
  const body = { name: `Person${number}`, email: `person${number}@example.com`, password: "correct horse battery" };
  people.push((await auth.api.signUpEmail({ body })).user.id);
}
for (const name of ["a", "b", "c"]) {
  const { id } = await auth.api.createOrganization({ body: { name, slug: name, userId: people[0] } });
  for (const userId of people.slice(1)) await auth.api.addMember({ body: { userId, organizationId: id, role: "admin" } });
}
createServer(toNodeHandler(auth)).listen(Number(port), "127.0.0.1");
