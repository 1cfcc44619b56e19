// The line to the seat: a websocket that comes back by itself if it drops. seat_socket.py
// describes the messages.

export const BASE = new URL("..", import.meta.url);

const PING_MS = 15_000;
const PATIENCE_MS = 15_000;
const LONGEST_PAUSE_MS = 8_000;
const TAB = crypto.getRandomValues(new Uint32Array(2)).join("-");

export class Line {
  #page;
  #socket = null;
  /** The name and seat code. Only this holds them, so they go when the tab does. */
  #login = null;
  #failures = 0;
  #retryTimer;
  #silenceTimer;
  #isConnecting = false;

  /** `page` has size(), and hears opened(), output(), seated(), dropped(), ended(), loggedOut(). */
  constructor(page) {
    this.#page = page;
    setInterval(() => this.#ping(), PING_MS);
    // After a laptop's sleep, a socket can look open and be dead.
    addEventListener("online", () => this.#ping());
    document.addEventListener("visibilitychange", () => this.#ping());
  }

  send(...message) {
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify(message));
  }

  /** With `resume`, the server lets a seat that the learner has taken meanwhile stay where it is. */
  async connect({ resume = false } = {}) {
    if (this.#socket || this.#isConnecting) return;
    clearTimeout(this.#retryTimer);
    this.#isConnecting = true;
    try {
      if (await this.#checkLogin()) this.#open(resume);
      else this.#page.loggedOut();
    } catch {
      this.#retryLater();
    } finally {
      this.#isConnecting = false;
    }
  }

  /** Close the line for good, and forget the seat code. */
  forget() {
    this.#login = null;
    this.#hangUp();
    clearTimeout(this.#retryTimer);
  }

  /** Whether the browser is logged in. It logs in again if a restart has made the server forget. */
  async #checkLogin() {
    const ask = (path, options) =>
      fetch(new URL(path, BASE), { signal: AbortSignal.timeout(PATIENCE_MS), ...options });
    let reply = await ask("status");
    if (reply.status === 401 && this.#login && (await reply.text()) === "forgotten") {
      reply = await ask("login", { method: "POST", body: new URLSearchParams(this.#login) });
    }
    if (reply.status >= 500) throw new Error("The server is not there.");
    return reply.ok;
  }

  #open(resume) {
    const url = new URL("seat", BASE);
    url.protocol = url.protocol.replace("http", "ws");
    url.search = new URLSearchParams({ ...this.#page.size(), tab: TAB, ...(resume && { resume }) });
    const socket = (this.#socket = new WebSocket(url));
    socket.binaryType = "arraybuffer";
    socket.onopen = () => {
      this.#page.opened();
      this.#ping(); // In a rush, the seat may take longer than the server's answer to this.
    };
    socket.onmessage = ({ data }) => this.#receive(data);
    socket.onclose = () => this.#retryLater();
    this.#expectReply();
  }

  #receive(data) {
    clearTimeout(this.#silenceTimer);
    this.#silenceTimer = null;
    if (typeof data !== "string") return this.#page.output(new Uint8Array(data));
    const [kind, details] = JSON.parse(data);
    if (kind === "seated") {
      this.#failures = 0;
      this.#login = { name: details.name, code: details.code };
      this.#page.seated(details);
    } else if (kind === "farewell") {
      // Only the learner reconnects after this, or two tabs would take the seat from each other.
      if (details.is_logged_in) this.#hangUp();
      else this.forget();
      this.#page.ended(details);
    }
  }

  #ping() {
    if (this.#socket?.readyState !== WebSocket.OPEN) return;
    this.send("ping");
    this.#expectReply();
  }

  #expectReply() {
    this.#silenceTimer ??= setTimeout(() => this.#retryLater(), PATIENCE_MS);
  }

  #retryLater() {
    this.#hangUp();
    // At random, so that a whole room does not come back at one instant.
    const pause = Math.min(500 * 2 ** this.#failures++, LONGEST_PAUSE_MS) * (1 - Math.random() / 2);
    this.#retryTimer = setTimeout(() => this.connect({ resume: true }), pause);
    this.#page.dropped();
  }

  #hangUp() {
    clearTimeout(this.#silenceTimer);
    this.#silenceTimer = null;
    if (!this.#socket) return;
    this.#socket.onopen = this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
    this.#socket = null;
  }
}
