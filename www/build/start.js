// Says why the page cannot start. It has to run in old browsers too, so it uses no syntax after ES2015.
(() => {
  const message = document.getElementById("start");
  const say = (text) => {
    document.getElementById("start-text").textContent = text;
  };
  const BROWSERS = "It needs Chrome or Edge 114, Firefox 125, Safari 17, or a later version.";

  function whyNotLoaded() {
    if (location.protocol === "file:")
      return "This folder works only from a web server, and not from a disk. On a disk, open the single file busywait.html instead.";
    if (self.origin === "null")
      return 'The page is in a sandboxed frame, which does not let it load. The frame\'s sandbox needs "allow-scripts allow-same-origin".';
    return "A part of the page could not be loaded. Check the connection and reload. If the site is being updated, try again in a minute.";
  }

  if (!("popover" in HTMLElement.prototype)) {
    message.dataset.unsupported = "browser";
    say(`This browser is too old for busywait. ${BROWSERS}`);
  } else if (!self.WebAssembly) {
    message.dataset.unsupported = "WebAssembly";
    say(
      "busywait needs WebAssembly, which is switched off in this browser. Lockdown Mode in Safari does that.",
    );
  } else {
    say("Loading…");
    // This also hears of a script that could not be fetched.
    addEventListener("error", () => message.isConnected && say(whyNotLoaded()), true);
  }
})();
