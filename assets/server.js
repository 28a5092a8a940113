// Requests to the server. A refusal is thrown with its message and `isRejection`; anything else thrown means
// that the server did not answer.
"use strict";

window.burdenscope = window.burdenscope || {};
window.burdenscope.server = (() => {
  const MOST_TRIES = 4;
  const LONGEST_PAUSE_SECONDS = 5; // asked to wait longer, the page shows the refusal
  const RESTART_SECONDS = 0.3;
  // Of a random length, so that a room which was turned away together does not come back together.
  const pause = (seconds) => new Promise((resolve) => setTimeout(resolve, 1000 * seconds * (1 + Math.random() / 2)));

  async function sendOnce(path, body, signal) {
    const base = JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix;
    const options = body ? { method: "POST", body: body instanceof FormData ? body : JSON.stringify(body) } : {};
    const response = await fetch(base + path, { ...options, signal });
    if (response.ok) return response;
    return refuse(response);
  }

  async function refuse(response) {
    const seconds = Number(response.headers.get("Retry-After"));
    const isBrief = seconds > 0 && seconds <= LONGEST_PAUSE_SECONDS;
    const details = { isRejection: true, status: response.status, pause: isBrief && (() => pause(seconds)) };
    throw Object.assign(new Error((await response.json()).error), details);
  }

  // A busy server has done nothing, so the request is repeated. One that got no answer, as when a worker was killed,
  // may have been carried out: it is repeated only if it `isHarmless`.
  async function send(path, body, signal, { isRepeated = true, isHarmless = false } = {}) {
    for (let tries = 1; ; tries++) {
      try {
        return await sendOnce(path, body, signal);
      } catch (error) {
        const wait = error.isRejection ? error.pause : isHarmless && (() => pause(RESTART_SECONDS));
        if (!wait || !isRepeated || tries === MOST_TRIES) throw error;
        await wait();
      }
    }
  }

  // Dash fetches panels and dialogs itself, and says nothing when that fails.
  function watchDash(onFailure) {
    const plainFetch = window.fetch;
    window.fetch = (resource, options) => {
      const answer = plainFetch(resource, options);
      if (String(resource).includes("_dash-update-component")) answer.then((response) => response.ok || refuse(response.clone())).catch(onFailure);
      return answer;
    };
  }

  const ask = async (path, body, how) => (await send(path, body, null, how)).json();
  const address = () => location.origin + location.pathname;

  return { send, ask, address, watchDash };
})();
