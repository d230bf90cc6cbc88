// A session's screen and speaker as the page has them. The monitor outlives the view (ScreenView.vue), which exists
// only while its tab is in sight, and it tells the host what is worth sending.
import { effectScope, ref, shallowRef, watch } from 'vue';
import type { ScreenFormat, ScreenUpdate } from '@main/host/api';
import { host } from '../host';
import { useSwitch } from '../ui/preferences';
import { Painter } from './painter';
import { Speaker } from './speaker';

const isPageVisible = ref(!document.hidden);
document.addEventListener('visibilitychange', () => (isPageVisible.value = !document.hidden));

export class Monitor {
  readonly painter = new Painter();
  readonly speaker = new Speaker();
  readonly format = shallowRef<ScreenFormat>();
  /** The rows of a text screen. */
  readonly text = shallowRef<string[]>();
  /** How many views show the monitor. A new one may come before the old one has gone. */
  readonly views = ref(0);
  readonly isMuted = useSwitch('mute');
  readonly isFlatOut = ref(false);
  /** The joystick that the pointer works. Without one, the pointer is the mouse. */
  readonly pointerStick = ref<number>();
  private readonly scope = effectScope(true);

  constructor(private readonly session: number) {
    const isInSight = (): boolean => this.views.value > 0 && isPageVisible.value;
    this.scope.run(() => watch([isInSight, this.isMuted, this.isFlatOut], () => this.tellHost()));
  }

  /** The host must be told again for each new machine in the session's tab. */
  tellHost(): void {
    const picture = this.views.value > 0 && isPageVisible.value;
    void host.watchScreen(this.session, { picture, sound: !this.isMuted.value });
    void host.setFlatOut(this.session, this.isFlatOut.value);
  }

  show(update: ScreenUpdate): void {
    this.painter.apply(update);
    if (update.format) this.format.value = update.format;
    if (update.text !== undefined) this.text.value = update.text ?? undefined;
  }

  dispose(): void {
    this.scope.stop();
    this.speaker.dispose();
  }
}
