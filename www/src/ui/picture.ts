import { download } from "../state/files";

const STYLES = [
  "stroke-width",
  "stroke-dasharray",
  "opacity",
  "font-family",
  "font-size",
  "font-weight",
  "text-anchor",
  "dominant-baseline",
];

/** A colour as `#rrggbb` and its opacity. Other programs draw newer forms, such as `color(srgb …)`, in black. */
function plainColour(colour: string, canvas: CanvasRenderingContext2D): [string, number] {
  if (colour === "none") return [colour, 1];
  canvas.clearRect(0, 0, 1, 1);
  canvas.fillStyle = colour;
  canvas.fillRect(0, 0, 1, 1);
  const [red = 0, green = 0, blue = 0, alpha = 0] = canvas.getImageData(0, 0, 1, 1).data;
  return [`#${((red << 16) | (green << 8) | blue).toString(16).padStart(6, "0")}`, alpha / 255];
}

/** Saves a drawing of the page as a file that needs no style sheet. Parts marked `data-screen-only` are left out. */
export function savePicture(name: string, drawing: SVGSVGElement) {
  const copy = drawing.cloneNode(true) as SVGSVGElement;
  const copies = copy.querySelectorAll("*");
  const canvas = document.createElement("canvas").getContext("2d", { willReadFrequently: true });
  if (!canvas) return;
  drawing.querySelectorAll("*").forEach((element, index) => {
    const [style, target] = [getComputedStyle(element), copies[index]];
    for (const attribute of ["class", "style", "tabindex"]) target?.removeAttribute(attribute);
    for (const property of STYLES) target?.setAttribute(property, style.getPropertyValue(property));
    for (const paint of ["fill", "stroke"]) {
      const [colour, opacity] = plainColour(style.getPropertyValue(paint), canvas);
      target?.setAttribute(paint, colour);
      if (opacity < 1) target?.setAttribute(`${paint}-opacity`, opacity.toFixed(2));
    }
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
