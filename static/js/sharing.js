// The listener is on the document, since a page that keeps itself up to date replaces its buttons.
document.addEventListener("click", async ({ target }) => {
  const button = target instanceof Element ? target.closest("[data-copy]") : null;
  if (!button) return;
  const text = button.getAttribute("data-copy") ?? "";
  const label = button.getAttribute("data-label") ?? button.textContent ?? "";
  button.setAttribute("data-label", label);
  button.setAttribute("aria-live", "polite");
  try {
    await navigator.clipboard.writeText(text);
    button.textContent = button.getAttribute("data-copied");
    setTimeout(() => (button.textContent = label), 1500);
  } catch {
    // The clipboard is only open to pages on https or localhost.
    prompt(button.getAttribute("data-prompt") ?? "", text);
  }
});

for (const button of document.querySelectorAll("[data-print]")) button.addEventListener("click", () => print());

for (const button of "share" in navigator ? document.querySelectorAll("[data-share]") : []) {
  const data = { url: button.getAttribute("data-share") ?? "", text: button.getAttribute("data-text") ?? "" };
  button.removeAttribute("hidden");
  // Closing the share sheet rejects the promise.
  button.addEventListener("click", () => navigator.share(data).catch(() => {}));
}
