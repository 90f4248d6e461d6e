// Draws the rows of a report. Users' text enters the page only as text nodes.

const CARDS_PER_PAGE = 25;
const LINES_AT_FIRST = 6;
const CHARACTERS_AT_FIRST = 700; // of a text, where a line break counts as most of a line
const CHARACTERS_PER_LINE = 70;
// Characters that would be invisible, or would reorder their neighbours.
const UNPRINTABLE = /([\0-\x08\x0b-\x1f\x7f-\x9f\u200b\u2028-\u202e\u2066-\u2069\ufeff\p{Cs}])/u;
const JOINED_SCRIPT = /\p{Script=Arabic}/u;

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const chains = new Set(data.chains);

const number = (value) => value.toLocaleString("en");
const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;

// The arrays are the Card and Line of cards.py.
function readCard([label, rows, gap, lines, inReference]) {
  const readLine = ([places, copies, figure, cells, truth]) => ({ places, copies, figure, cells, truth });
  return { label, rows, gap, lines: lines.map(readLine), inReference };
}

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

function printable(text) {
  return text.split(UNPRINTABLE).map((part, index) => {
    if (index % 2 === 0) return part;
    const code = part.charCodeAt(0).toString(16);
    const escape = code.length > 2 ? `\\u${code}` : `\\x${code.padStart(2, "0")}`;
    return element("span", "escape", escape);
  });
}

// A button that gives way to what it hides, and hands the keyboard's focus on to that.
function fold(className, label, tag, content) {
  const button = element("button", className, label);
  button.onclick = () => {
    const opened = element(tag, "", ...content());
    opened.tabIndex = -1;
    button.replaceWith(opened);
    opened.focus({ preventScroll: true });
  };
  return button;
}

// Lines

const spelled = (pieces) =>
  pieces.map((piece) => ("=+~.".includes(piece[0]) ? piece.slice(1) : "")).join("");

function placesOf({ places }) {
  const pairs = [];
  for (let at = 0; at < places.length; at += 2) {
    pairs.push([data.names[places[at]], `:${places[at + 1]}`]);
  }
  return pairs;
}

function holds(line, query) {
  line.searched ??= [...line.cells.map(spelled), ...placesOf(line).map((place) => place.join(""))]
    .join("\n")
    .toLowerCase();
  return line.searched.includes(query);
}

function drawPiece(piece, query) {
  const text = piece.slice(1);
  switch (piece[0]) {
    case "-":
      return [element("del", JOINED_SCRIPT.test(text) ? "joined" : "", ...printable(text))];
    case "+":
      return [element("ins", JOINED_SCRIPT.test(text) ? "joined" : "", ...printable(text))];
    case ".":
      return [element("span", "around", ...printable(text))];
    case "!":
      return [element("span", "hint", ` … ${count(+text, "more character")}, left out … `)];
    case "~":
      if (query && text.toLowerCase().includes(query)) return printable(text);
      return [fold("fold", count([...text].length, "character"), "span", () => printable(text))];
    default:
      return printable(text);
  }
}

// The pieces that fill a text's first few lines, and the rest.
function firstLines(pieces) {
  let room = CHARACTERS_AT_FIRST;
  const overflows = (character) => (room -= character === "\n" ? CHARACTERS_PER_LINE : 1) < 0;
  for (const [index, piece] of pieces.entries()) {
    const [sign, ...characters] = "~!".includes(piece[0]) ? [] : piece;
    const end = characters.findIndex(overflows);
    if (end < 0) continue;
    const head = sign + characters.slice(0, end).join("");
    const tail = sign + characters.slice(end).join("");
    return [[...pieces.slice(0, index), head], [tail, ...pieces.slice(index + 1)]];
  }
  return [pieces, []];
}

function drawPieces(pieces, query) {
  const draw = (some) => some.flatMap((piece) => drawPiece(piece, query));
  const [first, rest] = firstLines(pieces);
  const isShort = rest.join("").length < CHARACTERS_AT_FIRST / 4;
  if (isShort || (query && spelled(pieces).toLowerCase().includes(query))) return draw(pieces);
  const edits = rest.map((piece) => piece[0]).join("").match(/[-+]+/g);
  const label = edits ? `the rest, with ${count(edits.length, "edit")}` : "the rest";
  return [...draw(first), fold("fold", label, "span", () => draw(rest))];
}

function drawCell(pieces, column, query) {
  const text = element("p", "text", ...drawPieces(pieces, query));
  text.dir = "auto";
  if (column === undefined) return text;
  return element("div", "cell", element("bdi", "hint", ...printable(column)), text);
}

// Folders are left to the tooltip unless they tell inputs apart.
const fileOf = (name) => name.split(/[\\/]/).at(-1);
const filesDiffer = new Set(data.names.map(fileOf)).size === data.names.length;

function drawPlace([name, line]) {
  const shown = filesDiffer && !name.startsWith("hf:") ? fileOf(name) : name;
  const place = element("span", "place", element("bdi", "", ...printable(shown)), ...printable(line));
  place.title = name + line;
  return place;
}

function drawLine(line, role, query) {
  const [first, ...others] = placesOf(line);
  const columns = line.cells.length > 1 ? data.columns : [];
  const cells = line.cells.map((pieces, at) => drawCell(pieces, columns[at], query));
  const figure = element("div", "figure", line.figure || role);
  if (line.figure) figure.title = `${data.measure} to the first row`;
  const where = element("div", "where", drawPlace(first));
  if (line.truth !== null) where.prepend(element("bdi", "flag truth", ...printable(line.truth)), " ");
  if (others.length) {
    const unlisted = line.copies - others.length - 1;
    const rest = unlisted ? [`and ${number(unlisted)} more`] : [];
    const places = () => [...others.map(drawPlace), ...rest];
    const button = fold("fold copies", `×${number(line.copies)}`, "div", places);
    button.title = `${number(line.copies)} exact copies: show where`;
    where.append(button);
  }
  return element("div", line.figure ? "line" : "line first", figure, element("div", "", ...cells), where);
}

// Cards

// The first lines and the farthest; or, in a search, the first and those that were found.
function drawLines([first, ...others], role, query) {
  const draw = (line) => drawLine(line, role, query);
  if (others.length <= LINES_AT_FIRST) return [first, ...others].map(draw);
  const found = query ? others.filter((line) => holds(line, query)) : [];
  const head = (found.length ? found : others).slice(0, LINES_AT_FIRST - 2);
  const tail = found.length ? [] : others.slice(-1);
  const hidden = others.filter((line) => !head.includes(line) && !tail.includes(line));
  const label = `Show ${count(hidden.length, "more text")}`;
  const more = fold("more", label, "div", () => hidden.map(draw));
  return [draw(first), ...head.map(draw), more, ...tail.map(draw)];
}

function drawCard(card, { noun, leader, row }, isCall, query) {
  const heading = element("h3", "", `${noun} ${card.label}`);
  if (!isCall) {
    const size = noun === "cluster" ? count(card.rows, row) : `${count(card.rows - 1, row)} removed`;
    heading.append(element("span", "hint", size));
    if (chains.has(card.label)) {
      heading.append(element("span", "flag warning", "chain: try a higher --min-samples"));
    }
  }
  const role = card.inReference ? "source" : leader === "representative" ? "rep." : "kept";
  const node = element("article", "card", heading, ...drawLines(card.lines, role, query));
  const leftOut = card.lines.reduce((rows, line) => rows - line.copies, card.rows);
  if (leftOut) {
    const note = `This page leaves out ${count(leftOut, `more ${row}`)}; a .json or .csv report has all.`;
    node.append(element("p", "more", note));
  }
  return node;
}

// Search, sort and paging

const ORDERS = {
  largest: (a, b) => b.rows - a.rows,
  smallest: (a, b) => a.rows - b.rows,
  farthest: (a, b) => b.gap - a.gap,
  closest: (a, b) => a.gap - b.gap,
  input: (a, b) => a.label - b.label,
};

function browse(browser) {
  const groups = data.lists.groups.map(readCard);
  const views = {
    groups,
    calls: data.lists.calls.map(readCard),
    chains: groups.filter((card) => chains.has(card.label)),
  };
  const [search, sort, pageField] = ["search", "sort", "page"].map(byId);
  let page = 1;

  function show(wanted) {
    const view = browser.querySelector("[name=view]:checked").value;
    const query = search.value.trim().toLowerCase();
    const cards = views[view]
      .filter((card) => !query || card.lines.some((line) => holds(line, query)))
      .sort(ORDERS[sort.value]);
    const pages = Math.max(Math.ceil(cards.length / CARDS_PER_PAGE), 1);
    page = Math.min(Math.max(Math.trunc(wanted) || 1, 1), pages);
    const start = (page - 1) * CARDS_PER_PAGE;
    const shown = cards.slice(start, start + CARDS_PER_PAGE);
    const draw = (card) => drawCard(card, browser.dataset, view === "calls", query);
    byId("cards").replaceChildren(...shown.map(draw));

    const total = count(cards.length, view === "calls" ? "pair" : browser.dataset.noun);
    const range = pages > 1 ? `${number(start + 1)}–${number(start + shown.length)} of ` : "";
    byId("status").textContent = cards.length ? range + total : "Nothing on this page matches.";
    byId("pages").textContent = number(pages);
    Object.assign(pageField, { value: page, max: pages });
    byId("previous").disabled = page === 1;
    byId("next").disabled = page === pages;
    browser.querySelector(".pager").hidden = pages === 1;
    for (const note of browser.querySelectorAll("[data-view]")) {
      note.hidden = !note.dataset.view.includes(view);
    }
  }

  function turnTo(wanted) {
    show(wanted);
    byId("cards").focus({ preventScroll: true });
    browser.scrollIntoView();
  }

  search.oninput = sort.onchange = browser.querySelector(".views").onchange = () => show(1);
  pageField.onchange = () => turnTo(pageField.valueAsNumber);
  byId("previous").onclick = () => turnTo(page - 1);
  byId("next").onclick = () => turnTo(page + 1);
  document.onkeydown = (event) => {
    if (event.key !== "/" || event.target === search) return;
    event.preventDefault();
    search.focus();
  };
  show(1);
}

if (byId("browser")) browse(byId("browser"));
for (const step of document.querySelectorAll("[data-pairs]")) {
  for (const { lines } of data.lists[step.dataset.pairs].map(readCard)) {
    step.append(element("div", "pair", ...drawLines(lines, "", "")));
  }
}
