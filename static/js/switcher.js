{
  const switcher = document.getElementById("switcher");
  const filter = switcher?.querySelector("[data-filter]");

  /** @param {string} text */
  const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();

  if (switcher && filter instanceof HTMLInputElement) {
    const choices = [...switcher.querySelectorAll("button")];

    filter.addEventListener("input", () => {
      for (const choice of choices) {
        choice.hidden = !folded(choice.querySelector(".identity > :last-child")?.textContent ?? "").includes(
          folded(filter.value),
        );
      }
      switcher.querySelector("[data-no-match]")?.toggleAttribute("hidden", choices.some((choice) => !choice.hidden));
    });

    switcher.addEventListener("keydown", (event) => {
      const stops = [filter, ...choices.filter((choice) => !choice.hidden), ...switcher.querySelectorAll("a")];
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (step) {
        stops.at((stops.findIndex((stop) => stop === document.activeElement) + step) % stops.length)?.focus();
      } else if (event.key === "Enter" && event.target === filter) {
        choices.find((choice) => !choice.hidden)?.click();
      } else {
        return;
      }
      event.preventDefault();
    });
  }
}
