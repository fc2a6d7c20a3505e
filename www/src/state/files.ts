import { quick } from "../engine";

/** The text of a file, however it was saved. */
export async function readText(file: File) {
  return quick.call("decode", [new Uint8Array(await file.arrayBuffer())]);
}

export function download(name: string, content: BlobPart, type = "text/plain;charset=utf-8") {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content], { type }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
