// The report's script. What comes from a program only ever becomes a text node.

/** A browser lays out this many lines without a pause; the filter reaches the rest. */
const MAX_ROWS = 3000;

const byId = (id) => document.getElementById(id);
const { title, steps, frames, video, programs, messages } = JSON.parse(byId("data").textContent);
let chosen = 0;
let view = "pictures";

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function stepButton({ title, start, duration, error, source }, index) {
  return element(
    "button",
    { className: error === undefined ? "" : "failed", onclick: () => choose(index) },
    element("small", {}, `${(start / 1000).toFixed(3)} s`),
    element("div", {}, element("span", {}, title), element("small", {}, source?.place.split("/").at(-1) ?? "")),
    element("small", {}, duration < 1 ? "" : `${Math.round(duration)} ms`),
  );
}

function figure({ name, url, at }) {
  if (!url) return element("figure", {}, element("figcaption", {}, "No frame was kept for this step."));
  const marks = at ? [element("mark", { style: `left: ${100 * at.x}%; top: ${100 * at.y}%` })] : [];
  const picture = element("div", {}, element("img", { src: url, alt: name }), ...marks);
  const onclick = ({ currentTarget }) => currentTarget.classList.toggle("zoomed");
  return element("figure", { onclick }, picture, element("figcaption", {}, name));
}

function programArticle({ command, fate, stdout, stderr }) {
  const streams = Object.entries({ stderr, stdout }).flatMap(([name, text]) =>
    text ? [element("h3", {}, name), element("pre", { className: name }, text)] : [],
  );
  return element("article", {}, element("h2", {}, command), element("small", {}, fate), ...streams);
}

/** An animated picture cannot be wound to a step. */
function createPlayer({ url }) {
  if (/\.(gif|webp)$/.test(url)) return element("img", { src: url, alt: "the session's video" });
  return element("video", { src: url, controls: true, muted: true });
}

/** Offers the views that the chosen step has, and shows the wanted one if that is among them. */
function showView(wanted) {
  view = wanted;
  const labels = { pictures: "Picture", video: video && "Video", widgets: steps[chosen].widgets && "Widgets" };
  const shown = labels[wanted] ? wanted : "pictures";
  const tabs = Object.entries(labels).flatMap(([name, label]) => {
    byId(name).hidden = name !== shown;
    const tab = { role: "tab", ariaSelected: name === shown, onclick: () => showView(name) };
    return label ? element("button", tab, label) : [];
  });
  byId("views").replaceChildren(...(tabs.length > 1 ? tabs : []));
}

function choose(index) {
  const step = steps[index];
  if (!step) return;
  buttons[chosen].removeAttribute("aria-current");
  chosen = index;
  buttons[index].setAttribute("aria-current", "step");
  buttons[index].scrollIntoView({ block: "nearest" });
  byId("error").textContent = step.error ?? "";
  const frame = { name: "the desktop at the end of this step", url: frames[step.frame], at: step.at };
  byId("pictures").replaceChildren(...(step.pictures.length > 0 ? step.pictures : [frame]).map(figure));
  const { source } = step;
  byId("source").replaceChildren(...(source ? [element("small", {}, `${source.place}  `), source.text] : []));
  byId("widgets").textContent = step.widgets ?? "";
  if (player) player.currentTime = Math.max(0, step.start + step.duration - video.start) / 1000;
  showView(view);
  showMessages();
}

/** A line has to hold every word of the filter, and none of those that begin with `!`. */
function compileFilter(text) {
  const words = text.toLowerCase().match(/!?[^\s!]\S*/g) ?? [];
  return (line) => {
    // `wl_surface.commit` is to find `wl_surface#3.commit` too.
    const forms = `${line} ${line.replace(/#\w+/, "")}`.toLowerCase();
    return words.every((word) => (word.startsWith("!") ? !forms.includes(word.slice(1)) : forms.includes(word)));
  };
}

function showMessages() {
  const { start = 0, duration = 0 } = steps[chosen] ?? {};
  const isDuring = (time) => time >= start && time <= start + duration;
  const [passes, onlyDuring] = [compileFilter(byId("filter").value), byId("during").checked];
  const matches = messages.filter(([time, line]) => (!onlyDuring || isDuring(time)) && passes(line));
  const here = matches.findLastIndex(([time]) => time < start) + 1;
  const first = Math.max(0, Math.min(here - MAX_ROWS / 2, matches.length - MAX_ROWS));
  const rows = matches.slice(first, first + MAX_ROWS).map(([time, line]) => {
    const direction = /^[\s\d.]*->/.test(line) ? "request" : "event";
    return element("div", { className: isDuring(time) ? `${direction} current` : direction }, line);
  });
  const list = byId("messages");
  list.replaceChildren(...rows);
  list.scrollTop = ((rows[here - first] ?? rows.at(-1))?.offsetTop ?? 0) - list.offsetTop;
  const cut = rows.length < matches.length ? `, ${rows.length} shown` : "";
  byId("count").textContent = `${matches.length} of ${messages.length} messages${cut}`;
}

const player = video && byId("video").appendChild(createPlayer(video));
const buttons = steps.map(stepButton);
const failure = steps.findLastIndex(({ error }) => error !== undefined);
document.title = `${title} - wltk report`;
byId("title").textContent = title;
byId("verdict").textContent = failure < 0 ? `${steps.length} steps` : `failed at: ${steps[failure].title}`;
byId("verdict").className = failure < 0 ? "" : "failed";
byId("steps").append(...buttons.map((button) => element("li", {}, button)));
byId("output").append(...programs.map(programArticle));
byId("filter").addEventListener("input", showMessages);
byId("during").addEventListener("change", showMessages);
document.addEventListener("keydown", (event) => {
  const move = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (!move) return;
  event.preventDefault();
  choose(chosen + move);
});
choose(failure < 0 ? steps.length - 1 : failure);
