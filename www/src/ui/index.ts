export { Button } from "./Button";
export { Dialog } from "./Dialog";
export { chooseFiles, copy, download } from "./files";
export { Lazy, type Loader } from "./Lazy";
export { Menu, MenuGroup, MenuItem } from "./Menu";
export { Prose } from "./Prose";
export { Segmented } from "./Segmented";
export { Term } from "./Term";
export { threadColour } from "./threads";
