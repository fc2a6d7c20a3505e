import { savePicture } from "../../ui/picture";

const SVG = "http://www.w3.org/2000/svg";
const MARGIN = 12;

/** Redraws the ladder's table as shapes, where it stands on the screen, and saves that with its arrows. */
export function saveLadder(table: HTMLTableElement) {
  const frame = table.parentElement ?? table;
  const origin = frame.getBoundingClientRect();
  const drawing = document.createElementNS(SVG, "svg");
  const [width, height] = [origin.width + 2 * MARGIN, origin.height + 2 * MARGIN];
  drawing.setAttribute("viewBox", `${-MARGIN} ${-MARGIN} ${width} ${height}`);

  function draw(name: string, attributes: Record<string, string | number>) {
    const shape = drawing.appendChild(document.createElementNS(SVG, name));
    for (const [key, value] of Object.entries(attributes)) shape.setAttribute(key, `${value}`);
    return shape;
  }
  function place(element: Element) {
    const { x, y, width, height } = element.getBoundingClientRect();
    return { x: x - origin.x, y: y - origin.y, width, height };
  }
  function write(element: Element, text: string) {
    const [box, style] = [place(element), getComputedStyle(element)];
    draw("text", {
      x: box.x + box.width / 2,
      y: box.y + box.height / 2,
      fill: style.color,
      "font-family": style.fontFamily,
      "font-size": style.fontSize,
      "font-weight": style.fontWeight,
      "text-anchor": "middle",
      "dominant-baseline": "central",
    }).textContent = text;
  }

  for (const row of table.querySelectorAll("tbody tr")) {
    const { x, y, width } = place(row);
    draw("line", { x1: x, y1: y, x2: x + width, y2: y, stroke: getComputedStyle(row).borderTopColor });
  }
  for (const heading of table.querySelectorAll("th")) {
    write(heading.querySelector("[data-lane]") ?? heading, heading.textContent ?? "");
  }
  for (const rung of table.querySelectorAll<HTMLElement>(".rung")) {
    const { backgroundColor, borderTopColor } = getComputedStyle(rung);
    draw("rect", { ...place(rung), fill: backgroundColor, stroke: borderTopColor });
    write(rung, `${rung.dataset.tokens} ${rung.dataset.signal}`);
  }
  const arrows = draw("g", { class: "ladder-arrows" });
  for (const arrow of frame.querySelectorAll(".ladder-arrows > g")) arrows.append(arrow.cloneNode(true));

  // The colours of the arrows are worked out only in the page.
  frame.append(drawing);
  savePicture("ladder.svg", drawing);
  drawing.remove();
}
