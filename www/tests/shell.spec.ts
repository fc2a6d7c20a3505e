import { expect, test } from "./fixture";

test("the page asks nothing of any address outside its own folder", async ({ app, page }) => {
  const requests: string[] = [];
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(app.site);
  await app.write("fork exit");
  expect(await app.text()).toBe("fork exit");
  expect(requests.filter((url) => !url.startsWith(app.site) && !/^(blob|data):/.test(url))).toEqual([]);
});
