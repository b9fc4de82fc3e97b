// The one thing that needs a script. Each button is shown only where the browser can do what it offers.
"use strict";

{
  /** @param {HTMLElement} prompt */
  const ask = async ({ dataset }) => {
    const options = JSON.parse(dataset.options ?? "");
    return JSON.stringify(
      dataset.passkey === "create"
        ? await navigator.credentials.create({ publicKey: PublicKeyCredential.parseCreationOptionsFromJSON(options) })
        : await navigator.credentials.get({ publicKey: PublicKeyCredential.parseRequestOptionsFromJSON(options) }),
    );
  };

  /**
   * The server only confirms who it is, so the page keeps all that was typed and its own button is still to press.
   * @param {HTMLFormElement} form
   * @param {string} answer
   */
  const confirmIdentity = async (form, answer) => {
    const body = new URLSearchParams();
    new FormData(form).forEach((value, name) => body.append(name, String(value)));
    body.set("_passkey", answer);
    const reply = await fetch(form.action, { method: "POST", body, redirect: "manual" });
    if (reply.status !== 204) return false;
    for (const fields of document.querySelectorAll("[data-confirmed]")) {
      const note = document.createElement("p");
      note.className = "banner success wide";
      note.textContent = fields.getAttribute("data-confirmed");
      note.tabIndex = -1;
      const isHere = form.contains(fields);
      fields.replaceWith(note);
      if (isHere) note.focus();
    }
    return true;
  };

  /** @param {HTMLElement} prompt */
  const offer = (prompt) => {
    const [form, button, problem] = [
      prompt.closest("form"),
      prompt.querySelector("button"),
      prompt.querySelector(".problem"),
    ];
    if (!form || !button || !problem) return;
    const canAsk = Boolean(window.PublicKeyCredential?.parseRequestOptionsFromJSON);
    if (canAsk) form.querySelector("[data-no-passkeys]")?.remove();
    if (!canAsk || location.origin !== prompt.dataset.origin) return;
    button.hidden = false;
    const onlyConfirms = prompt.closest("[data-confirmed]") !== null;
    /** @param {string} attribute */
    const showProblem = (attribute) => {
      problem.textContent = problem.getAttribute(attribute);
      problem.removeAttribute("hidden");
      button.disabled = false;
    };
    const send = async () => {
      if (button.disabled || !(onlyConfirms || form.reportValidity())) return;
      button.disabled = true;
      try {
        const answer = await ask(prompt);
        if (!onlyConfirms) {
          prompt.querySelector("[name=_passkey]")?.setAttribute("value", answer);
          form.submit();
        } else if (!await confirmIdentity(form, answer)) {
          showProblem("data-refused");
        }
      } catch (error) {
        showProblem(error instanceof DOMException && error.name === "InvalidStateError" ? "data-known" : "data-none");
      }
    };
    button.addEventListener("click", send);
    if (prompt.dataset.passkey !== "create") return;
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      send();
    });
  };

  for (const advice of document.querySelectorAll("[data-only-away-from]")) {
    const origin = advice.getAttribute("data-only-away-from");
    advice.querySelector("a")?.setAttribute("href", origin + location.pathname);
    advice.toggleAttribute("hidden", origin === location.origin);
  }

  for (const prompt of document.querySelectorAll("[data-passkey]")) {
    if (prompt instanceof HTMLElement) offer(prompt);
  }
}
