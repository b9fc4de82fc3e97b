// Keeps a page up to date while something is under way: an import's progress, or a checkout that waits for its buyer.
{
  const INTERVAL_MS = 2000;

  /** @param {Document} page */
  const watchedStatus = (page) => page.querySelector("[data-watch]")?.getAttribute("data-watch");

  // A reload would make this tab's workspace the active one, in the background of whichever tab is in use.
  const refresh = async () => {
    const reply = await fetch(location.href, { headers: { "x-requested-with": "fetch" }, redirect: "manual" });
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    const fresh = page.getElementById("content");
    if (!reply.ok || !fresh) return reply.status >= 500;
    if (document.querySelector("progress") || watchedStatus(page) !== watchedStatus(document)) {
      document.getElementById("content")?.replaceWith(fresh);
      document.dispatchEvent(new Event("content-replaced"));
      const news = fresh.querySelector(".banner[role=status][tabindex]");
      if (news instanceof HTMLElement) news.focus();
    }
    return true;
  };

  const watch = () => {
    if (!document.querySelector("progress, [data-watch]")) return;
    setTimeout(async () => {
      // A phone at a counter loses its connection now and then, so a failed request is tried again.
      if (document.hidden || (await refresh().catch(() => true))) watch();
    }, INTERVAL_MS);
  };
  watch();
}
