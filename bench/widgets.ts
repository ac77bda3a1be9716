// Reading a widget tree, what accessibility adds to a session's start, and finding a button beside a long list.

import { launch, type TreeNode } from "../src/lib/testing/index";
import { ROOT } from "../test/support/run";
import { interleave, median } from "./measure";
import { report } from "./table";

const ROUNDS = 15;
const FORM = [`${ROOT}/test/fixtures/widgets/gtk-form.py`, "3"];
const OPTIONS = { size: "1920x1080", tempHome: true, timeout: 60_000, report: "never" } as const;

/** For each line on its input, it reads what `tree()` does of the widgets that are shown, and prints how many they were. */
const WALK = `
import pyatspi, sys
def walk(node):
    states = node.getState()
    if not states.contains(pyatspi.STATE_SHOWING): return 0
    node.getRole(), node.name, node.accessibleId, node.queryComponent().getExtents(pyatspi.DESKTOP_COORDS)
    if "Text" in node.get_interfaces(): node.queryText().getText(0, -1)
    return 1 + sum(walk(child) for child in node if child)
for _ in sys.stdin:
    print(sum(walk(window) for app in pyatspi.Registry.getDesktop(0) for window in app), flush=True)
`;

export async function benchWidgets(): Promise<void> {
  await benchTree();
  await benchSessionStart();
  await benchLongList();
}

async function benchTree(): Promise<void> {
  await using app = await launch(["gtk3-widget-factory"], OPTIONS);
  await app.getByRole("window").waitFor();
  await using python = Bun.spawn(["/usr/bin/python3", "-c", WALK], { env: { ...app.env }, stdin: "pipe" });
  const answers = python.stdout.getReader();
  const count = (nodes: TreeNode[]): number => nodes.reduce((sum, node) => sum + 1 + count(node.children), 0);
  const checked = (widgets: number): void => {
    if (!(widgets > 100)) throw new Error(`only ${widgets} widgets were read`);
  };
  const times = await interleave(
    ROUNDS,
    async () => checked(count(await app.tree())),
    async () => {
      python.stdin.write("\n");
      checked(Number(Buffer.from((await answers.read()).value ?? []).toString()));
    },
  );
  report("the widget tree of gtk3-widget-factory", "a walk with python3-pyatspi", times, 0.3);
}

async function benchSessionStart(): Promise<void> {
  const samples: [number[], number[]] = [[], []];
  const start = (accessibility: boolean) => async () => {
    const begin = performance.now();
    const env = accessibility ? {} : { NO_AT_BRIDGE: "1" };
    await using app = await launch(["gtk3-demo-application"], { ...OPTIONS, accessibility, env });
    await app.window();
    samples[accessibility ? 0 : 1].push(performance.now() - begin);
  };
  await interleave(ROUNDS, start(true), start(false));
  report("a session with accessibility, until its first GTK window", "one without", samples.map(median), 1.3);
}

async function benchLongList(): Promise<void> {
  await using long = await launch([...FORM, "10000"], OPTIONS);
  await using short = await launch([...FORM, "100"], OPTIONS);
  const finds = [long, short].map((app) => () => app.getByRole("button", { name: "Greet" }).waitFor());
  report("finding a button beside 10,000 rows", "beside 100", await interleave(ROUNDS, ...finds), 10);
}
