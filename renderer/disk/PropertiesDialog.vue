<!--
  Shows and changes the permissions, owner and dates of one or more files on a disk. Only what the user changes is
  written, so odd dates survive, and so do differences between the files.
-->
<script setup lang="ts">
import { reactive, ref } from 'vue';
import { count } from '@core/common/format';
import { Attribute } from '@core/formats/os9/attributes';
import { parseDate } from '@core/formats/os9/dates';
import { formatOwner, parseOwner, type FileInfo } from '@core/disks/rbf/describe/files';
import type { Drive, PropertyChanges } from '@main/host/api';
import { host } from '../host';
import ModalDialog from '../ui/ModalDialog.vue';

const RIGHTS = {
  Owner: { read: Attribute.read, write: Attribute.write, execute: Attribute.execute },
  Everyone: { read: Attribute.publicRead, write: Attribute.publicWrite, execute: Attribute.publicExecute },
  Sharing: { 'single user': Attribute.singleUser },
};
const DATE_FORM = 'a date from 1970 to 2155, written as 1986-05-01 or 1986-05-01 13:45';
/** OS-9 keeps only the year, month and day of a file's creation. */
const CREATION_DATE_BYTES = 3;

const { drive, files } = defineProps<{ drive: Drive; files: FileInfo[] }>();
const emit = defineEmits<{ done: [] }>();

/** Returns the text that all the files have in common, or an empty one if they differ. */
const shared = (textOf: (file: FileInfo) => string): string =>
  files.every((file) => textOf(file) === textOf(files[0])) ? textOf(files[0]) : '';
const initial = {
  owner: shared(({ owner }) => formatOwner(owner)),
  modified: shared(({ modified }) => modified),
  created: shared(({ created }) => created),
};
const texts = reactive({ ...initial });
/** These are the attribute bits that the user has turned on, and off, for all the files. */
const set = ref(0);
const clear = ref(0);

/** Counts the files that would have an attribute once the changes were applied. */
function countWith(bit: number): number {
  return files.filter(({ attributes }) => (attributes | set.value) & ~clear.value & bit).length;
}

const allHave = (bit: number): boolean => countWith(bit) === files.length;
const onlySomeHave = (bit: number): boolean => countWith(bit) > 0 && !allHave(bit);

function toggle(bit: number): void {
  if (allHave(bit)) {
    set.value &= ~bit;
    clear.value |= bit;
  } else {
    set.value |= bit;
    clear.value &= ~bit;
  }
}

/**
 * Parses a field that the user has edited, and returns undefined for one that is untouched. `form` says what is valid.
 */
function changed<Value>(
  field: keyof typeof texts,
  parse: (text: string) => Value | undefined,
  form: string,
): Value | undefined {
  if (texts[field] === initial[field]) return undefined;
  const value = parse(texts[field]);
  if (value === undefined) throw new Error(`"${texts[field]}" is not ${form}.`);
  return value;
}

async function apply(): Promise<void> {
  const changes: PropertyChanges = {
    set: set.value,
    clear: clear.value,
    owner: changed('owner', parseOwner, 'an owner: a number up to 65535, or GROUP.USER'),
    modified: changed('modified', parseDate, DATE_FORM),
    created: changed('created', parseDate, DATE_FORM)?.slice(0, CREATION_DATE_BYTES),
  };
  const paths = files.map(({ path }) => path);
  await host.setProperties(drive.name, paths, changes);
  emit('done');
}
</script>

<template>
  <ModalDialog
    :title="files.length === 1 ? files[0].name : count(files.length, 'item')"
    :action="drive.writeProtected ? undefined : 'Apply'"
    :submit="apply"
    @cancel="emit('done')"
  >
    <fieldset class="form" :disabled="drive.writeProtected">
      <template v-for="(bits, who) in RIGHTS" :key="who">
        <span class="muted">{{ who }}</span>
        <span class="row rights">
          <label v-for="(bit, right) in bits" :key="right" class="row">
            <input
              type="checkbox"
              :aria-label="`${who}: ${right}`"
              :checked="allHave(bit)"
              :indeterminate="onlySomeHave(bit)"
              @change="toggle(bit)"
            />{{ right }}
          </label>
        </span>
      </template>
      <label for="owner" class="muted">Owner's number</label><input id="owner" v-model="texts.owner" class="code" />
      <label for="modified" class="muted">Modified</label><input id="modified" v-model="texts.modified" class="code" />
      <label for="created" class="muted">Created</label><input id="created" v-model="texts.created" class="code" />
      <template v-if="files.length === 1">
        <span class="muted">Place</span>
        <span
          >Descriptor at sector {{ files[0].sector }}; {{ count(files[0].size, 'byte') }} in
          {{ count(files[0].segments.length, 'segment') }}</span
        >
      </template>
    </fieldset>
  </ModalDialog>
</template>

<style scoped>
fieldset {
  margin: 0;
  padding: 0;
  border: 0;
}
.rights {
  gap: 16px;
}
.rights label {
  gap: 2px;
}
</style>
