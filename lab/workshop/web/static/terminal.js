// The terminal on the page: xterm.js, as textual-serve bundles it.

import { copyText, saveFile } from "./files.js";

const FONTS = "'Lab Mono', 'Lab Symbols', monospace";
const LARGEST_FONT = 15;
const SMALLEST_FONT = 8;
const SMALLEST = { cols: 80, rows: 24 };
const LARGEST = { cols: 320, rows: 120 };
const CLIPBOARD_COMMAND = 52;
const DOWNLOAD_COMMAND = 7770; // As in lab/tui/terminal/downloads.py.

// The bundle starts itself once the page has loaded, which is before the fonts have.
const startBundle = window.onload;
window.onload = null;

export let terminal;

/** Open the terminal in `element`, and keep it as large as that element's parent. */
export async function openTerminal(element, showNotice) {
  const faces = ["1em 'Lab Mono'", "bold 1em 'Lab Mono'", "1em 'Lab Symbols'"];
  await Promise.allSettled(faces.map((face) => document.fonts.load(face, "x⣿")));
  terminal = takeTerminalFromBundle(element);
  terminal.options.fontFamily = FONTS;
  terminal.options.theme = { background: "#14161a", foreground: "#e4e4e4" };
  terminal.options.rescaleOverlappingGlyphs = true;
  terminal.options.macOptionClickForcesSelection = true;
  terminal.textarea.setAttribute("aria-label", "The lab. F6 leads to the menu.");
  terminal.attachCustomKeyEventHandler((event) => !isForTheBrowser(event));
  receiveFilesAndCopies(showNotice);
  fit(element);
  new ResizeObserver(() => fit(element)).observe(element.parentElement, { box: "border-box" });
  return terminal;
}

/**
 * The bundle exports nothing, and its client can neither reconnect nor change its font. So catch
 * that client as its constructor sets `websocket_url`, keep it from connecting, and take its
 * terminal. This is why the version of textual-serve is bounded.
 */
function takeTerminalFromBundle(element) {
  let client;
  Object.defineProperty(Object.prototype, "websocket_url", {
    configurable: true,
    set() {
      client = this;
      client.connect = client.fit = () => {};
    },
  });
  element.className = "textual-terminal";
  element.dataset.fontSize = LARGEST_FONT;
  history.replaceState(null, "", location.pathname); // The bundle takes orders from the query.
  try {
    startBundle();
  } finally {
    delete Object.prototype.websocket_url;
    element.className = "";
  }
  client.socket = { send() {} };
  return client.terminal;
}

/** Fill the window, in the largest font that leaves 80×24. A window too small for that scrolls. */
function fit(element) {
  const { offsetWidth, offsetHeight } = element.parentElement;
  const screen = element.querySelector(".xterm-screen");
  let cols, rows;
  for (let size = LARGEST_FONT; size >= SMALLEST_FONT; size--) {
    terminal.options.fontSize = size;
    cols = Math.floor((offsetWidth * terminal.cols) / screen.offsetWidth);
    rows = Math.floor((offsetHeight * terminal.rows) / screen.offsetHeight);
    if (cols >= SMALLEST.cols && rows >= SMALLEST.rows) break;
  }
  const within = (count, side) => Math.max(SMALLEST[side], Math.min(count, LARGEST[side]));
  terminal.resize(within(cols, "cols"), within(rows, "rows"));
}

/** Copying, pasting, zooming, reloading and the function keys work as on any other page. */
function isForTheBrowser(event) {
  const isAltGr = event.ctrlKey && event.altKey;
  const isShortcut = event.ctrlKey && !isAltGr && /^[cvlr0=+_-]$/i.test(event.key);
  return isShortcut || /^F\d+$/.test(event.key);
}

function receiveFilesAndCopies(showNotice) {
  const bytes = (base64) => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const text = (base64) => new TextDecoder().decode(bytes(base64));
  let parts = [];
  terminal.parser.registerOscHandler(DOWNLOAD_COMMAND, (command) => {
    const [action, payload] = command.split(";");
    if (action === "start") parts = [];
    if (action === "part") parts.push(bytes(payload));
    if (action === "save") saveFile(text(payload), parts.splice(0));
    return true;
  });
  terminal.parser.registerOscHandler(CLIPBOARD_COMMAND, (command) => {
    copyText(text(command.split(";")[1])).then((isCopied) => {
      if (!isCopied) showNotice("Your browser did not allow the copy.");
    });
    return true;
  });
}
