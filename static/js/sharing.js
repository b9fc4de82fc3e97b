for (const button of document.querySelectorAll("[data-copy]")) {
  const label = button.textContent;
  button.setAttribute("aria-live", "polite");
  button.addEventListener("click", async () => {
    const text = button.getAttribute("data-copy") ?? "";
    try {
      await navigator.clipboard.writeText(text);
      button.textContent = button.getAttribute("data-copied");
      setTimeout(() => (button.textContent = label), 1500);
    } catch {
      // The clipboard is only open to pages on https or localhost.
      prompt(button.getAttribute("data-prompt") ?? "", text);
    }
  });
}

for (const button of document.querySelectorAll("[data-print]")) button.addEventListener("click", () => print());
