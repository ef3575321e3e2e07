export { Buttons as default } from "./buttons";
