{
  const switcher = document.getElementById("switcher");
  const filter = switcher?.querySelector("[data-filter]");

  /** @param {string} text */
  const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();

  if (switcher && filter instanceof HTMLInputElement) {
    const path = switcher.querySelector("form")?.dataset.rest;
    let choices = [...switcher.querySelectorAll("button")];
    let isWhole = !path;

    const narrow = () => {
      for (const choice of choices) {
        choice.hidden = !folded(choice.querySelector(".identity > :last-child")?.textContent ?? "").includes(
          folded(filter.value),
        );
      }
      const hasNoMatch = isWhole && choices.every((choice) => choice.hidden);
      switcher.querySelector("[data-no-match]")?.toggleAttribute("hidden", !hasNoMatch);
    };

    // Someone with many workspaces is sent only the recent ones.
    const fetchRest = async () => {
      if (!path) return;
      const reply = await fetch(path, { headers: { "x-requested-with": "fetch" }, redirect: "manual" });
      if (!reply.ok) throw new Error(reply.statusText);
      const all = new DOMParser().parseFromString(await reply.text(), "text/html");
      const rest = [...all.querySelectorAll("button")].filter((button) => button.name === "target")
        .filter((other) => !choices.some((choice) => choice.value === other.value));
      switcher.querySelector("[data-no-match]")?.before(...rest);
      choices = [...choices, ...rest];
      isWhole = true;
      narrow();
    };

    /** @type {Promise<void> | undefined} */
    let whole;
    // After a failure, the next key tries again.
    const complete = () => whole ??= fetchRest().catch(() => whole = undefined);

    switcher.addEventListener("toggle", complete);
    filter.addEventListener("input", () => {
      narrow();
      complete();
    });

    switcher.addEventListener("keydown", (event) => {
      const stops = [filter, ...choices.filter((choice) => !choice.hidden), ...switcher.querySelectorAll("a")];
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (step) {
        stops.at((stops.findIndex((stop) => stop === document.activeElement) + step) % stops.length)?.focus();
      } else if (event.key === "Enter" && event.target === filter) {
        complete().then(() => choices.find((choice) => !choice.hidden)?.click());
      } else {
        return;
      }
      event.preventDefault();
    });
  }
}
