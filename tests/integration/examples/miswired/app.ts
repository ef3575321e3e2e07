// Preloaded, it makes a route ask for a key that no request has.
import { Egg } from "@egg/egg";
import { getMailer } from "../../../../examples/app/mailer.ts";

Egg.override(
  getMailer,
  ({ sender: _ }: { sender: string }) => ({ send: () => Promise.resolve() }),
);
