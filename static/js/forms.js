// Every flow works without scripts. These add conveniences and warnings.
"use strict";

{
  /** @type {Set<HTMLFormElement>} */
  const editedForms = new Set();

  document.addEventListener("input", ({ target }) => {
    const form = target instanceof Element ? target.closest("form") : null;
    if (form?.method === "post") editedForms.add(form);
    if (target instanceof HTMLInputElement && target.dataset.reveals) {
      document.getElementById(target.dataset.reveals)?.removeAttribute("hidden");
    }
  });

  const enhance = () => {
    for (const box of document.querySelectorAll(".sure")) {
      const form = box.closest("form");
      if (form?.dataset.confirm !== undefined) form.dataset.confirm = box.textContent?.trim();
      box.remove();
    }
    for (const element of document.querySelectorAll("[data-needs-script]")) element.removeAttribute("hidden");
  };
  enhance();
  document.addEventListener("content-replaced", enhance);

  document.addEventListener("submit", (event) => {
    if (!(event.target instanceof HTMLFormElement)) return;
    const { confirm: question, dropsEdits } = event.target.dataset;
    const hasEdits = editedForms.size > 0 || document.querySelector("[aria-invalid]") !== null;
    const warning = dropsEdits !== undefined && hasEdits ? dropsEdits : question;
    if (warning && !confirm(warning)) event.preventDefault();
  });

  // A browser cannot point at an invalid field that is folded away, and would refuse the form without a word.
  document.addEventListener("invalid", ({ target }) => {
    for (const section of document.querySelectorAll("details")) {
      if (target instanceof Node && section.contains(target)) section.open = true;
    }
  }, { capture: true });

  for (const field of document.querySelectorAll("[data-browser-timezone]")) {
    field.setAttribute("value", Intl.DateTimeFormat().resolvedOptions().timeZone);
  }

  const firstProblem = document.querySelector("[aria-invalid]") ?? document.querySelector("[role=alert]");
  if (firstProblem instanceof HTMLElement) firstProblem.focus();

  // A browser may bring a page back from memory, with data from before a sign-out or a switch.
  addEventListener("pageshow", (event) => {
    if (event.persisted) location.reload();
  });
}
