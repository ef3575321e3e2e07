import { nest } from "./nest.ts";

export interface Mailer {
  send(to: string, text: string): Promise<void>;
}

/** Prints each mail. Connect to your mail service here. */
function openMailer(): Mailer {
  return {
    send(to, text) {
      console.log(`Mail to ${to}: ${text}`);
      return Promise.resolve();
    },
  };
}

export const getMailer = nest.share(openMailer);
