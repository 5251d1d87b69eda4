// Puts the manual before the API reference in Sphinx's results, gives each an excerpt, and opens a page at the match.
// site.py writes the pages' paragraphs into paragraphs.js.
"use strict";

function paragraphWith(paragraphs, words) {
  const count = (text) => words.filter((word) => text.toLowerCase().includes(word)).length;
  const whole = paragraphs.find((text) => text.toLowerCase().includes(words.join(" ")));
  return whole ?? paragraphs.reduce((best, text) => (count(text) > count(best) ? text : best), "");
}

function addExcerpt(item, words) {
  const link = item.querySelector("a");
  const address = new URL(link.href);
  const page = Object.keys(window.paragraphs).find((name) => address.pathname.endsWith(`/${name}.html`));
  item.style.order = page?.startsWith("api-") ? 1 : 0;
  const text = paragraphWith(window.paragraphs[page] ?? [], words);
  if (!text) {
    return;
  }
  const found = [words.join(" "), ...words].map((word) => text.toLowerCase().indexOf(word)).find((place) => place >= 0);
  const start = Math.max(found - 100, 0);
  const excerpt = item.appendChild(document.createElement("p"));
  excerpt.className = "context";
  excerpt.textContent = (start > 0 ? "…" : "") + text.slice(start, start + 260) + (start + 260 < text.length ? "…" : "");
  if (!address.hash) {
    address.searchParams.set("match", words.join(" "));
    link.href = address.href;
  }
}

function watchResults(results) {
  const script = document.head.appendChild(document.createElement("script"));
  script.src = "_static/paragraphs.js";
  script.addEventListener("load", () => {
    const words = (new URLSearchParams(location.search).get("q") ?? "").toLowerCase().split(/\s+/).filter(Boolean);
    const addAll = () => results.querySelectorAll("li:not(.known)").forEach((item) => {
      item.classList.add("known");
      addExcerpt(item, words);
    });
    new MutationObserver(addAll).observe(results, { childList: true, subtree: true });
    addAll();
  });
}

function openAtMatch(words) {
  const elements = Array.from(document.querySelectorAll(".body p"));
  const texts = elements.map((element) => element.textContent.replace(/\s+/g, " "));
  const match = elements[texts.indexOf(paragraphWith(texts, words))];
  match?.classList.add("match");
  match?.scrollIntoView({ block: "center" });
}

window.addEventListener("load", () => {
  const match = new URLSearchParams(location.search).get("match");
  if (match) {
    openAtMatch(match.split(" "));
  } else if (document.getElementById("search-results")) {
    watchResults(document.getElementById("search-results"));
  }
});
