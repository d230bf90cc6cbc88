// The store of the DriveWire server, which runs in the host as a session. The page holds only the serial port, if that
// is what is being served.
import { defineStore } from 'pinia';
import { computed, shallowRef, watch } from 'vue';
import type { DriveWireOrder, DriveWireState } from '@main/host/api';
import { host, listenToHost } from '../host';
import { useMachine } from '../terminal/machine';
import { SerialLine } from './serial-line';

export const useDriveWire = defineStore('drivewire', () => {
  const machine = useMachine();
  const told = shallowRef<DriveWireState | null>(null);
  const session = computed(() => machine.named(told.value?.session));
  /** If the machine's thread dies, only the session hears of it. */
  const state = computed(() => (session.value?.state.running ? told.value : null));
  let line: SerialLine | undefined;

  function closeLine(): void {
    line?.close();
    line = undefined;
  }

  /** Returns false if the user has chosen no serial port. */
  async function serve(order: DriveWireOrder): Promise<boolean> {
    if (order.link.kind === 'serial') {
      line = await SerialLine.choose(order.link.baud);
      if (!line) return false;
    }
    try {
      const { relay } = await host.serveDriveWire(order);
      if (relay !== undefined) await line?.relayTo(relay);
    } catch (error) {
      closeLine();
      await stop();
      throw error;
    }
    return true;
  }

  async function stop(): Promise<void> {
    if (state.value) await host.stop(state.value.session);
  }

  function showLog(): void {
    if (session.value) machine.focus(session.value);
  }

  listenToHost({ driveWireChanged: (changed) => void (told.value = changed) });
  watch(state, (current) => current ?? closeLine(), { flush: 'sync' });

  return { state, serve, stop, showLog };
});
