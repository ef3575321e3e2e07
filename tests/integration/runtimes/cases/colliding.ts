import { Egg, hatchEggs } from "@egg/egg";
import { body, type Case } from "./case.ts";
import * as neighbour from "./colliding_neighbour.ts";

const getStore = () => "own store";

export const cases: Case[] = [{
  name: "keeps two providers of one name apart",
  prepare: () =>
    hatchEggs((own = Egg(getStore), other = Egg(neighbour.getStore)) =>
      body([own, other])
    ),
  gives: ["own store", "neighbour's store"],
}, {
  name: "fills a key whose variable is renamed",
  prepare() {
    const getPair = (
      { account }: { account: string },
    ) => [account, neighbour.account[0]];
    const fn = hatchEggs({ pair: getPair }, ({ pair }) => body(pair));
    return () => fn({ account: "given" });
  },
  gives: ["given", "neighbour's account"],
}, {
  name: "gives a renamed position no value of its new name",
  prepare() {
    const getPair = (account: string) => [account, neighbour.account[0]];
    const fn = hatchEggs({ pair: getPair }, ({ pair }) => body(pair));
    return () =>
      fn({ account: "given", account2: "wrong", account1: "wrong" } as never);
  },
  gives: ["given", "neighbour's account"],
}, {
  name: "does not leave a renamed position to its default",
  prepare() {
    const getPair = (account = "guest") => [account, neighbour.account[0]];
    const fn = hatchEggs({ pair: getPair }, ({ pair }) => body(pair));
    return () => fn({ account: "given" } as never);
  },
  gives: ["given", "neighbour's account"],
}, {
  name: "does not lose an argument whose position is renamed",
  prepare() {
    const getOwner = ({ account = "guest" }) => account;
    const fn = hatchEggs((account: string, owner = Egg(getOwner)) =>
      body([account, owner, neighbour.account[0]])
    );
    return () => fn("given");
  },
  gives: ["given", "given", "neighbour's account"],
}, {
  name: "tells Egg from another module's function of that name",
  prepare() {
    const size = ["large"];
    return hatchEggs((
      meal = neighbour.layBreakfast(size),
      store = Egg(getStore),
    ) => body([meal, store]));
  },
  gives: ["a large egg", "own store"],
}];
