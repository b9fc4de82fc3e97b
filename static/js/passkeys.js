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
    const send = async () => {
      if (button.disabled || !form.reportValidity()) return;
      button.disabled = true;
      try {
        prompt.querySelector("[name=_passkey]")?.setAttribute("value", await ask(prompt));
        form.submit();
      } catch (error) {
        const isKnown = error instanceof DOMException && error.name === "InvalidStateError";
        problem.textContent = problem.getAttribute(isKnown ? "data-known" : "data-none");
        problem.removeAttribute("hidden");
        button.disabled = false;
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
