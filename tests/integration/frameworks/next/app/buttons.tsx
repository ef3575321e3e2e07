"use client";
// Next.js serves only the actions that a page uses.
import { before, keyed, list, positional, table, trusting } from "./actions";
import { save, saveAndMiss, saveAsAdmin, saveWithoutOption } from "./saving";

const id = "7";
const clicks = {
  positional: () => positional(id),
  keyed: () => keyed({ id }),
  table: () => table({ id }),
  before: () => before({ id }),
  trusting: () => trusting(id),
  list: () => list({ id }),
  save: () => save(id),
  saveAndMiss: () => saveAndMiss(id),
  saveAsAdmin: () => saveAsAdmin(id),
  saveWithoutOption: () => saveWithoutOption(id),
};

export function Buttons() {
  return Object.entries(clicks).map(([name, click]) => (
    <button key={name} type="button" onClick={click}>{name}</button>
  ));
}
