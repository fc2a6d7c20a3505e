import { download } from "../state/files";

const STYLES = [
  "fill",
  "stroke",
  "stroke-width",
  "stroke-dasharray",
  "opacity",
  "font-family",
  "font-size",
  "font-weight",
  "text-anchor",
  "dominant-baseline",
];

/** Saves a drawing of the page as a file that needs no style sheet. Parts marked `data-screen-only` are left out. */
export function savePicture(name: string, drawing: SVGSVGElement) {
  const copy = drawing.cloneNode(true) as SVGSVGElement;
  const copies = copy.querySelectorAll("*");
  drawing.querySelectorAll("*").forEach((element, index) => {
    const [style, target] = [getComputedStyle(element), copies[index]];
    for (const attribute of ["class", "style", "tabindex"]) target?.removeAttribute(attribute);
    for (const property of STYLES) target?.setAttribute(property, style.getPropertyValue(property));
  });
  for (const part of copy.querySelectorAll("[data-screen-only]")) part.remove();
  const { x, y, width, height } = drawing.viewBox.baseVal;
  const ground = document.createElementNS(drawing.namespaceURI, "rect");
  const fill = getComputedStyle(document.body).backgroundColor;
  for (const [key, value] of Object.entries({ x, y, width, height, fill }))
    ground.setAttribute(key, `${value}`);
  copy.prepend(ground);
  for (const attribute of ["class", "style"]) copy.removeAttribute(attribute);
  for (const [key, value] of Object.entries({ width, height })) copy.setAttribute(key, `${value}`);
  download(name, new XMLSerializer().serializeToString(copy), "image/svg+xml");
}
