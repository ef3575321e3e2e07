"use server";
// Actions that write, and then end by throwing, as Next.js has them do.
import { Egg } from "@egg/egg";
import { notFound, redirect } from "next/navigation";
import { requireAdmin, strict } from "../lib/guards";
import { getTransaction } from "../lib/transaction";

const action = strict.with({
  isSuccess: (thrown) =>
    thrown instanceof Error && thrown.message === "NEXT_REDIRECT",
});

function addRow(row: string, tx = Egg(getTransaction)) {
  tx.push(row);
  redirect("/");
}

export const save = action(addRow);

export const saveWithoutOption = strict(addRow);

export const saveAsAdmin = action(
  (row: string, tx = Egg(getTransaction), _admin = Egg(requireAdmin)) =>
    addRow(row, tx),
);

export const saveAndMiss = action((row: string, tx = Egg(getTransaction)) => {
  tx.push(row);
  notFound();
});
