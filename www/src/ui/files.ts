/** Asks the user for files. None come back if they cancel. */
export function chooseFiles(
  options: { accept?: string; multiple?: boolean; webkitdirectory?: boolean } = {},
) {
  const input = Object.assign(document.createElement("input"), { type: "file", ...options });
  return new Promise<File[]>((resolve) => {
    input.onchange = input.oncancel = () => resolve([...(input.files ?? [])]);
    input.click();
  });
}
