// Debugging the modules of a booted machine in the window. The boot track is our own: it keeps a Level 1 module
// directory, and calls the gallery's driver as RBF would, showing the number of each sector before it is read.
import fs from 'node:fs';
import { asm, made } from '../support/assembling';
import { ROOT, type Sandbox } from '../support/command';
import { shellSystem } from '../support/shell-system';
import { bootableImage, screenOf } from './booting';
import { expect, test, type Workbench } from './workbench';

const example = (name: string) => fs.readFileSync(`${ROOT}/examples/ramdisk/${name}`, 'utf8');
const subroutine = (name: string, body: string) =>
  ` mod end,name,$21,$81,start,0\nname fcs "${name}"\nstart ${body}\n rts\n emod\nend equ *\n`;
const bytesOf = (source: string) =>
  Array.from(made(asm(source, {}, 'os9'), 'output'), (byte) => ` fcb ${byte}`).join('\n');

function systemIn(sandbox: Sandbox) {
  sandbox.write('ramdisk.asm', example('ramdisk.asm'));
  sandbox.write('rd.asm', example('rd.asm'));
  sandbox.write('ticker.asm', subroutine('Ticker', 'inca'));
  sandbox.write('edited.asm', subroutine('Edited', 'incb'));
  sandbox.write('absent.asm', subroutine('Absent', 'clra'));
  sandbox.write('broken.asm', subroutine('Broken', 'lda nowhere'));
  const track = ` orcc #$50
 lds #$4F00
 ldd #directory
 std $26
 ldd #directory+12
 std $28
 lda #$7E
 sta $0103
 ldx #request
 stx $0104
 ldx #$0400
 lda #$60
blank sta ,x+
 cmpx #$0600
 bne blank
 ldu #$4000
 ldy #descriptor
 ldx #driver
 ldd 9,x
 jsr d,x
 ldx #$5000
 stx $4408
 clra
next pshs a
 adda #$70
 sta $0400
 ldb ,s
 clra
 tfr d,x
 ldd driver+9
 addd #driver+3
 pshs d
 clrb
 ldy #$4400
 jsr [,s]
 leas 2,s
 puls a
 inca
 cmpa #4
 bne next
tick ldx #ticker
 ldd 9,x
 jsr d,x
 bra tick
request ldx 10,s
 lda ,x+
 stx 10,s
 ldb ,s
 andb #$FE
 cmpa #$28
 beq granted
 lda #208
 sta 2,s
 incb
 stb ,s
 rti
granted stb ,s
 ldx #$6000
 stx 8,s
 rti
directory fdb driver,$100,ticker,$100,edited,$100
driver\n${bytesOf(example('ramdisk.asm'))}
descriptor\n${bytesOf(example('rd.asm'))}
ticker\n${bytesOf(subroutine('Ticker', 'inca'))}
edited\n${bytesOf(subroutine('Edited', 'decb'))}`;
  return [bootableImage(sandbox, 'system.dsk', track), sandbox.path('.')];
}

async function breakAt(app: Workbench, file: string, text: string) {
  await app.treeItem(file).dblclick();
  await expect(app.page.getByRole('tab', { name: file, selected: true })).toBeVisible();
  await app.goToText(text);
  await app.page.keyboard.press('F9');
}

async function bootWithDebugger(app: Workbench) {
  await app.page.getByRole('tab', { name: /system\.dsk/ }).click();
  await app.button('Other ways to boot').click();
  await app.page.getByRole('menuitem', { name: 'Boot with the debugger' }).click();
}

test("a breakpoint holds in a booted system's driver, and the screen goes back with the machine", async ({
  launch,
  sandbox,
}) => {
  const app = await launch(...systemIn(sandbox));
  const { keyboard } = app.page;
  const screen = screenOf(app.page).text;
  await breakAt(app, 'ramdisk.asm', 'Read     bsr');
  await bootWithDebugger(app);
  await expect(app.pausedLine).toContainText('Read     bsr');
  await expect(screen).toHaveText('0');
  await expect(app.variable('sectors')).toHaveText('$28 (40)');

  await keyboard.press('F5');
  await expect(screen).toHaveText('1');
  await expect(app.variable('reads')).toHaveText('1');
  await keyboard.press('F10');
  await expect(app.pausedLine).toContainText('bcs   done@');
  await expect(app.variable('lastLSN')).toHaveText('1');
  await keyboard.press('F7');
  await expect(app.variable('lastLSN')).toHaveText('0');
  await keyboard.press('Shift+F7');
  await expect(screen).toHaveText('0');

  await app.command('Stop when memory is written');
  await app.dialog.getByLabel('Variable or address').fill('reads');
  await keyboard.press('Enter');
  await expect(app.dialog).toBeHidden();
  await keyboard.press('F5');
  await expect(app.pausedLine).toContainText('ldy   PD.BUF,y');
});

test('a breakpoint may be set while the machine runs, and one that cannot hold says why', async ({
  launch,
  sandbox,
}) => {
  const app = await launch(...systemIn(sandbox));
  await bootWithDebugger(app);
  await expect(screenOf(app.page).text).toHaveText('3');
  const states = app.page.getByRole('list', { name: 'Sources with breakpoints' });
  await breakAt(app, 'absent.asm', 'clra');
  await expect(states).toContainText('Absent is not in memory');
  await breakAt(app, 'edited.asm', 'incb');
  await expect(states).toContainText('The Edited in memory differs from this build');
  await breakAt(app, 'broken.asm', 'nowhere');
  await expect(states).toContainText(/It does not build\. broken\.asm:3: .*nowhere/);
  await breakAt(app, 'ticker.asm', 'inca');
  await expect(app.pausedLine).toContainText('inca');
  await expect(states).toContainText('Ticker is in memory');
});

test('Run on a driver offers a booted system, and there loads it with its descriptor', async ({ launch, sandbox }) => {
  const image = bootableImage(sandbox, 'sys.dsk', shellSystem());
  sandbox.write('rd.asm', example('rd.asm'));
  const app = await launch(image, sandbox.path('.'), sandbox.write('ramdisk.asm', example('ramdisk.asm')));
  await expect(app.editor).toBeVisible();
  await app.button('Run').click();
  await expect(app.dialog).toContainText('RamDisk is a device driver, and only a booted system can use one.');
  await app.button('Run on sys.dsk').click();
  // This small system has no commands.
  await expect(app.page.getByText('needs a command of "load RamDisk;iniz RD;dir /RD"')).toBeVisible();
});
