import { expect, test } from './workbench';

const CASES = [
  {
    file: 'count.c',
    source: 'int total = 5;\nmain() {\n    total += 37;\n    total = 0;\n}\n',
    line: 'total += 37',
    name: 'total',
  },
  {
    file: 'count.a',
    source:
      ' use os9defs\n psect c,$11,$81,0,100,go\n vsect\ntotal rmb 2\n endsect\ngo ldd #5\n std total,u\n ldb #42\n stb total+1,u\n clrb\n os9 F$Exit\n endsect\n',
    line: 'stb total+1',
    name: 'total',
  },
  {
    file: 'count.ums',
    source: '.temps r6, r7\n.zero r0\nm[r0][total] := m[r0][total] + 37\nhalt\n.section data\ntotal: .data 5\n',
    line: 'm[r0][total] :=',
    name: 'total',
  },
  { file: 'count.sir', source: ' 4 TOTAL\n 1 +37\n 5 TOTAL\n 8 ;+0\nTOTAL +5\n%\n', line: '5 TOTAL', name: 'TOTAL' },
];

for (const { file, source, line, name } of CASES) {
  test(`a breakpoint, a value, a step and a step back: ${file}`, async ({ launch, sandbox }) => {
    const workbench = await launch(sandbox.write(file, source));
    await workbench.debugTo(line);
    await expect(workbench.variable(name)).toHaveText('5');
    await workbench.page.keyboard.press('F10');
    await expect(workbench.variable(name)).toContainText('42');
    await workbench.page.keyboard.press('F7');
    await expect(workbench.variable(name)).toHaveText('5');
    await expect(workbench.pausedLine).toContainText(line);
    await workbench.page.keyboard.press('F5');
    await expect(workbench.terminal).toContainText('count ended');
  });
}

test('the terminal and the disk go back too', async ({ launch, sandbox }) => {
  const source = 'main() {\n    close(creat("/d1/made", 3));\n    puts("printed");\n    exit(0);\n}\n';
  const workbench = await launch(sandbox.write('p.c', source), sandbox.disk('d.dsk', { old: 'x' }));
  await workbench.debugTo('exit(0)');
  await expect(workbench.terminal).toContainText('printed');
  await expect(workbench.treeItem('made')).toBeVisible();
  await workbench.page.keyboard.press('Shift+F7');
  await expect(workbench.debugger).toContainText('At the start of the history');
  await expect(workbench.terminal).not.toContainText('printed');
  await expect(workbench.treeItem('made')).toHaveCount(0);
  await workbench.button('Stop').click();
  await expect(workbench.terminal).toContainText('was stopped');
  expect(sandbox.run('disk', 'dir', 'd.dsk,')).not.toContain('made');
});

test('a condition, a changed value, a hover, and who last wrote it', async ({ launch, sandbox }) => {
  const workbench = await launch(
    sandbox.write(
      'p.c',
      'int sum;\nmain() {\n    int i;\n    for (i = 0; i < 9; i++)\n        sum += i;\n    printf("sum %d\\n", sum);\n}\n',
    ),
  );
  const { page } = workbench;
  await workbench.goToText('sum += i');
  await page.keyboard.press('Shift+F9');
  await workbench.typeLine('i == 4');
  await expect(workbench.dialog).toBeHidden();
  await page.keyboard.press('ControlOrMeta+F5');
  await expect(workbench.variable('sum')).toHaveText('6');
  await workbench.goToText('sum += i');
  await page.keyboard.press('ControlOrMeta+K');
  await expect(page.locator('.topic')).toContainText('sum = 6');
  await workbench.button('Who last wrote sum?').click();
  await expect(workbench.variable('i')).toHaveText('3');
  await workbench.variable('i').click();
  await workbench.typeLine('8');
  await expect(workbench.variable('i')).toHaveText('8');
  await page.keyboard.press('F5');
  await expect(workbench.terminal).toContainText('sum 6');
});

test('a value that is asked for by key shows though the editor redraws, and goes with the cursor', async ({
  launch,
  sandbox,
}) => {
  const [{ file, source, line }] = CASES;
  const workbench = await launch(sandbox.write(file, source));
  await workbench.debugTo(line);
  await workbench.goToText(line);
  await workbench.editor.evaluate((editor) => {
    const modifier = navigator.platform.startsWith('Mac') ? { metaKey: true } : { ctrlKey: true };
    for (const key of ['k', 'f'])
      editor.dispatchEvent(
        new KeyboardEvent('keydown', { key, code: `Key${key.toUpperCase()}`, ...modifier, bubbles: true }),
      );
  });
  await expect(workbench.page.locator('.topic')).toContainText('total = 5');
  await workbench.editor.press('ArrowDown');
  await expect(workbench.page.locator('.topic')).toBeHidden();
});

test('a fault stops on its line', async ({ launch, sandbox }) => {
  const workbench = await launch(sandbox.write('f.ums', 'r1 := 1\nr1 := r1 / r0\nhalt\n'));
  await workbench.button('Debug').click();
  await workbench.button('Continue').click();
  await expect(workbench.debugger).toContainText('division by zero');
  await expect(workbench.pausedLine).toHaveText('r1 := r1 / r0');
});

test('a module from a disk is debugged without its source', async ({ launch, sandbox }) => {
  sandbox.disk('d.dsk');
  sandbox.run(
    'build',
    '--install',
    'd.dsk,',
    sandbox.write('m.a', ' use os9defs\n psect m,$11,$81,0,100,go\ngo lda #$5A\n clrb\n os9 F$Exit\n endsect\n'),
  );
  const workbench = await launch(sandbox.path('d.dsk'));
  await workbench.file('m').click();
  await workbench.command('Debug this program');
  await expect(workbench.page.getByRole('region', { name: 'Instructions' })).toContainText('os9   F$Exit');
  await workbench.page.keyboard.press('F10');
  await expect(workbench.register('A')).toHaveText('A $5A');
  await expect(workbench.register('A')).toHaveClass(/changed/);
});

test('a breakpoint holds though Debug is pressed before the host has heard of it', async ({ launch, sandbox }) => {
  const [{ file, source, line }] = CASES;
  const workbench = await launch(sandbox.write(file, source));
  await workbench.goToText(line);
  await workbench.button('Debug').evaluate((button: HTMLElement) => {
    document.activeElement!.dispatchEvent(new KeyboardEvent('keydown', { key: 'F9', code: 'F9', bubbles: true }));
    button.click();
  });
  await expect(workbench.pausedLine).toContainText(line);
});
