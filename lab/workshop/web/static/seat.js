// The seat's page: it joins the terminal to the line, and works the menu above them.

import { copyText, saveFile } from "./files.js";
import { BASE, Line } from "./line.js";
import { openTerminal } from "./terminal.js";

const NOTICE_MS = 10_000;
const ASK_AGAIN_MS = 2_000;
const RESET_TERMINAL = "\x1bc";
const LINE_DROPPED =
  "The connection to the lab is lost. This page keeps trying, and will go on where you were.\n" +
  "Your answers are saved as you give them.";

const byId = (id) => document.getElementById(id);
const otherTabs = new BroadcastChannel(`log out of ${BASE}`);
let noticeTimer;
let seat = null;

const terminal = await openTerminal(byId("terminal"), showNotice).catch((error) => {
  showCover("The lab's terminal could not start. Reload the page, or try a newer browser.");
  throw error;
});
const size = () => ({ width: terminal.cols, height: terminal.rows });

const line = new Line({
  size,
  opened() {
    line.send("resize", size());
  },
  output(bytes) {
    terminal.write(bytes);
  },
  seated(details) {
    seat = details;
    terminal.write(RESET_TERMINAL);
    byId("name").textContent = seat.name;
    byId("show-code").disabled = false;
    byId("cover").hidden = true;
    showCode(seat.is_new || !byId("code-panel").hidden);
    terminal.focus();
  },
  dropped() {
    showCover(LINE_DROPPED, "Try now");
  },
  ended({ text, is_logged_in }) {
    if (!is_logged_in) forgetSeat();
    showCover(text, is_logged_in ? "Continue here" : "Log in");
  },
  loggedOut: showLoginPage,
});

function showLoginPage() {
  location.replace(BASE);
}

function forgetSeat() {
  seat = null;
  terminal.write(RESET_TERMINAL);
  showCode(false);
  byId("show-code").disabled = true;
}

/** Cover the terminal with a message, and offer a button that connects. */
function showCover(message, button = "") {
  const isNews = byId("cover").hidden || byId("message").textContent !== message;
  if (!isNews) return;
  byId("message").textContent = message;
  byId("connect").textContent = button;
  byId("connect").hidden = !button;
  byId("cover").hidden = false;
  // Not the button, which a learner who is stepping with Space would press unread.
  byId("message").focus();
}

function showNotice(text) {
  byId("notice").textContent = byId("notice").title = text;
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (byId("notice").textContent = ""), NOTICE_MS);
}

function showCode(isShown) {
  byId("seat-code").textContent = isShown ? seat.code : "";
  byId("code-panel").hidden = !isShown;
  byId("show-code").ariaExpanded = isShown;
}

function putCodeAway() {
  showCode(false);
  line.send("code kept");
}

/** Fetch a file and save it. The server answers 202 for as long as it is still making it. */
async function download(path, button) {
  button.disabled = true;
  try {
    let reply;
    while ((reply = await fetch(new URL(path, BASE))).status === 202) {
      showNotice(await reply.text());
      await new Promise((resolve) => setTimeout(resolve, ASK_AGAIN_MS));
    }
    const name = reply.headers.get("Content-Disposition")?.match(/filename\*=UTF-8''(.+)/)?.[1];
    if (name) {
      saveFile(decodeURIComponent(name), [await reply.blob()]);
      showNotice(`Downloaded ${decodeURIComponent(name)}`);
    } else if (reply.headers.get("Content-Type")?.startsWith("text/plain")) {
      showNotice(await reply.text());
    } else {
      throw new Error("A proxy has answered in the server's place.");
    }
  } catch {
    showNotice("The download failed. Please try again.");
  } finally {
    button.disabled = false;
  }
}

/** Have a button act, and then give the keys back to the lab. */
function onClick(id, action) {
  byId(id).addEventListener("click", () => {
    action(byId(id));
    if (byId("cover").hidden) terminal.focus();
  });
}

onClick("connect", () => {
  showCover("Opening your seat…");
  line.connect();
});
onClick("show-code", () => (byId("code-panel").hidden ? showCode(true) : putCodeAway()));
onClick("hide-code", putCodeAway);
onClick("copy-code", async () => {
  showNotice((await copyText(seat.code)) ? "Copied." : "Your browser did not allow the copy.");
});
onClick("save-code", () => {
  const note = `Momentum Lab\nAddress: ${BASE}\nName: ${seat.name}\nSeat code: ${seat.code}\n`;
  saveFile("momentum-lab-seat-code.txt", [note]);
});
onClick("get-book", (button) => download("book", button));
onClick("get-progress", (button) => download("progress", button));

byId("log-out").addEventListener("submit", () => {
  line.forget();
  otherTabs.postMessage(null);
});
otherTabs.onmessage = () => {
  line.forget();
  forgetSeat();
  showCover("You have logged out.", "Log in");
};

// The lab needs Tab for itself, so F6 leads out of the terminal and back.
addEventListener("keydown", (event) => {
  if (event.key !== "F6") return;
  event.preventDefault();
  const isInTerminal = document.activeElement === terminal.textarea;
  (isInTerminal ? document.querySelector("nav button:enabled") : terminal).focus();
});
byId("window").addEventListener("click", () => terminal.focus());
// Back and Forward can bring a page out of the browser's memory, also after a logout.
addEventListener("pageshow", (event) => event.persisted && showLoginPage());

terminal.onData((keys) => line.send("stdin", keys));
terminal.onResize(() => line.send("resize", size()));
line.connect();
