// Lets the page use Web Serial, for DriveWire. Electron has no chooser for a port, so a dialog here stands in for it.
// The page gets only the port that the user picks in that dialog.
import { dialog, type BrowserWindow, type SerialPort } from 'electron';

/** Electron takes this in place of a port's id to mean that none was chosen. */
const NO_PORT = '';

async function choosePort(window: BrowserWindow, ports: readonly SerialPort[]): Promise<string> {
  if (ports.length === 0) {
    const detail = 'Plug in the cable or its USB adapter, and try again.';
    await dialog.showMessageBox(window, { type: 'info', message: 'This computer has no serial port.', detail });
    return NO_PORT;
  }
  const labels = ports.map(({ portName, displayName }) => (displayName ? `${displayName} (${portName})` : portName));
  const { response } = await dialog.showMessageBox(window, {
    type: 'question',
    message: 'Which serial port leads to the Color Computer?',
    buttons: [...labels, 'Cancel'],
    cancelId: ports.length,
  });
  return ports.at(response)?.portId ?? NO_PORT;
}

export function offerSerialPorts(window: BrowserWindow): void {
  window.webContents.session.on('select-serial-port', (event, ports, _contents, answer) => {
    event.preventDefault();
    choosePort(window, ports).then(answer, () => answer(NO_PORT));
  });
}
