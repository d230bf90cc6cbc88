// The debugger's values, stacks and profile in the window.
import { expect, test, type Workbench } from './workbench';

const C = `typedef struct point { int x, y; } Point;
Point corner = { 258, -2 };
char *any = (char *) &corner;
long total;
fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }
twice(n)
{
    return 2 * fib(n);
}
main()
{
    total = twice(10) + sizeof(Point);
    total += ((Point *) any)->y + (unsigned char) total;
}
`;

const UM = `.zero r0
.temps r6, r7
begin: r2 := top
    r3 := greeting
    goto outer linking r1
    halt
outer: push r1 on stack r2
    push r3 on stack r2
    goto inner linking r1
    pop r3 off stack r2
    pop r5 off stack r2
    goto r5
inner: r4 := 255
    goto r1
.section data
greeting: .string "Hello"
    .space 50
top:
`;

const region = ({ page }: Workbench, name: string) => page.getByRole('region', { name, exact: true });

async function addExpression({ page }: Workbench, expression: string) {
  await page.getByLabel('Add an expression').fill(expression);
  await page.keyboard.press('Enter');
}

test('a cast in a watch and in Memory, and hexadecimal for one value and for all', async ({ launch, sandbox }) => {
  const file = sandbox.write('p.c', C);
  const workbench = await launch(file);
  await workbench.debugTo('total +=');
  await addExpression(workbench, '*(Point *) any');
  const watch = workbench.variable('\\*\\(Point \\*\\) any');
  await expect(watch).toHaveText('{x: 258, y: -2}');
  await workbench.button('Show *(Point *) any in hexadecimal').click();
  await expect(watch).toHaveText('{x: $0102, y: $FFFE}');
  await expect(workbench.variable('total')).toHaveText('114');

  const memory = await workbench.view('Memory');
  await memory.getByLabel('Address or variable').fill('any + sizeof(int)');
  await workbench.page.keyboard.press('Enter');
  await expect(memory.getByRole('gridcell').nth(1)).toHaveText('FE');

  await workbench.button('Hex').click();
  await expect(workbench.variable('total')).toHaveText('$00000072');
  await expect.poll(() => String(sandbox.read('home/settings.json'))).toMatch(/"debugger.hex": ?"true"/);
  await workbench.page.reload();
  await expect(workbench.editor).toBeVisible();
  await workbench.button('Debug').click();
  await expect(workbench.button('Hex')).toHaveAttribute('aria-pressed', 'true');
});

test('a hover gives sizeof, a cast, a member behind a cast, and a selection', async ({ launch, sandbox }) => {
  const workbench = await launch(sandbox.write('p.c', C));
  const { page } = workbench;
  await workbench.debugTo('total +=');
  const expectCard = async (text: string) => {
    await page.keyboard.press('ControlOrMeta+K');
    await expect(page.locator('.topic')).toContainText(text);
  };
  await workbench.goToText('sizeof(');
  await expectCard('sizeof(Point) = 4');
  await workbench.goToText('unsigned char)');
  await expectCard("(unsigned char) total = 114 'r'");
  await workbench.goToText('y + (');
  await expectCard('((Point *) any)->y = -2');
  const pass = async (text: string, key: string) => {
    for (let left = text.length; left > 0; left--) await page.keyboard.press(key);
  };
  await pass('((Point *) any)->', 'ArrowLeft');
  await pass('((Point *) any)->y + (unsigned char) total', 'Shift+ArrowRight');
  await expectCard('total = 112');
});

test("the Universal Machine's calls, its stack, and a look through a register", async ({ launch, sandbox }) => {
  const workbench = await launch(sandbox.write('p.ums', UM));
  const { page } = workbench;
  await workbench.debugTo('r4 := 255');
  await expect(workbench.variable('greeting')).toHaveText('"Hello"');
  await expect(region(workbench, 'Call stack').getByRole('button', { name: /p\.ums/ })).toHaveText([
    /^inner/,
    /^outer/,
    /^begin/,
  ]);
  await expect(region(workbench, 'Stack')).toContainText('saved r3');
  await region(workbench, 'Stack')
    .getByRole('button', { name: /return to begin\+\d+, p\.ums:5/ })
    .click();
  await expect(region(workbench, 'Call stack').getByRole('button', { name: /^begin/ })).toHaveAttribute(
    'aria-current',
    'true',
  );

  await workbench.button('Look through…').click();
  await page.keyboard.type('R3 as a string');
  await page.keyboard.press('Enter');
  await expect(workbench.variable('string\\(%r3\\)')).toHaveText('"Hello"');
  await page.keyboard.press('Shift+F11');
  await expect(workbench.pausedLine).toContainText('pop r3');
  await page.keyboard.press('F7');
  await expect(workbench.pausedLine).toContainText('goto inner');
});

test('a label of text in the code of an OS-9 module has its string in a hover', async ({ launch, sandbox }) => {
  const source =
    ' use os9defs\n psect t,$11,$81,0,100,go\nhello fcs "Hi"\ngo leax hello,pcr\n clrb\n os9 F$Exit\n endsect\n';
  const workbench = await launch(sandbox.write('t.a', source));
  await workbench.debugTo('clrb');
  await workbench.goToText('hello,pcr');
  await workbench.page.keyboard.press('ControlOrMeta+K');
  await expect(workbench.page.locator('.topic')).toContainText('hello = "Hi"');
});

test('a profile is sorted, lists callers, and leads to the source', async ({ launch, sandbox }) => {
  const workbench = await launch(sandbox.write('p.c', C));
  const { page } = workbench;
  await expect(workbench.editor).toBeVisible();
  await workbench.command('Run with a profile');
  const rows = page.getByRole('listbox', { name: 'Functions' }).getByRole('option');
  // Working out fib(10) takes 2 fib(11) - 1 calls.
  await expect(rows.first()).toContainText(/fib\s*p\.c:5\s*177/);
  const callers = page.getByRole('list', { name: 'Called by' }).getByRole('button');
  await expect(callers).toHaveText([/twice\s*1/, /fib\s*176/]);
  await workbench.button('Sort by inclusive').click();
  await expect(rows.first()).toContainText('100.0%');
  await rows.filter({ hasText: 'fib' }).click();
  await callers.first().click();
  await expect(page.locator('.cm-activeLine')).toHaveText('twice(n)');
  await expect(callers).toHaveText([/main\s*1/]);
});
