import { fromLatin1 } from '../os9/text.js';
import { peek, type Device } from './device.js';
import { isPowerOfTwo } from './identification.js';

/** A format that is recognised but not read. */
interface Foreign {
  what: string;
  /** Tested against the start of the file, one character for each byte. */
  sign: RegExp | ((head: string, device: Device) => boolean);
  /** IMAGE stands for the file's path. */
  cure?: string;
}

const headSize = 1024;

const viaFloptool = (format: string) =>
  `convert it with: floptool flopconvert ${format} os9 IMAGE disk.img`;
const viaHxcfe = 'convert it with: hxcfe -finput:IMAGE -conv:IMD_IMG -foutput:disk.imd';
// The format only gives the most cylinders and sides to look for.
const viaDskdump = (type: string) =>
  `convert it with: dskdump -itype ${type} -otype imd -format ibm720 IMAGE disk.imd`;
const unpack = (command: string) => `unpack it with: ${command} IMAGE`;

const startsWith =
  (...magics: string[]) =>
  (head: string) =>
    magics.some((magic) => head.startsWith(magic));
const holdsAt =
  (offset: number, ...magics: string[]) =>
  (_: string, device: Device) =>
    startsWith(...magics)(fromLatin1(peek(device, offset, headSize)));

const foreignFormats: Foreign[] = [
  { what: 'a Teledisk (TD0) image', sign: startsWith('TD\0', 'td\0'), cure: viaDskdump('tele') },
  { what: 'a CopyQM image', sign: startsWith('CQ\x14'), cure: viaDskdump('copyqm') },
  { what: 'a CPCEMU image', sign: /^MV - CPC/, cure: viaDskdump('dsk') },
  { what: 'an extended CPCEMU image', sign: /^EXTENDED CPC/, cure: viaDskdump('edsk') },
  { what: 'a DMK track image', sign: isDmk, cure: viaFloptool('dmk') },
  { what: 'an HFE track image', sign: /^HXC(PICFE|HFEV3)/, cure: viaHxcfe },
  { what: 'an HxC MFM track image', sign: /^HXCMFM/, cure: viaHxcfe },
  { what: 'a MAME flux image', sign: /^M(AME|ESS)FLOPPYIMAGE/, cure: viaFloptool('mfi') },
  { what: 'a DiscFerret flux image', sign: /^DFE[2R]/, cure: viaHxcfe },
  { what: 'an IPF flux image', sign: startsWith('CAPS\0'), cure: viaHxcfe },
  { what: 'a SuperCard Pro flux image', sign: /^SCP[^ -~]|^SCP[ -%]/, cure: viaHxcfe },
  { what: 'an Applesauce flux image', sign: /^A2R[23]\xff/, cure: viaHxcfe },
  { what: 'a KryoFlux stream', sign: /^\r.{3}.*(KryoFlux|host_date|sck=)/s, cure: viaHxcfe },
  {
    what: 'a MAME CHD image',
    sign: /^MComprHD/,
    cure: 'convert it with: chdman extracthd -i IMAGE -o disk.img',
  },
  {
    what: "a virtual machine's disk",
    sign: /^(QFI\xfb|KDMV|conectix|vhdxfile|<<< .*Disk Image)/,
    cure: 'convert it with: qemu-img convert -O raw IMAGE disk.img',
  },
  { what: 'a zip archive', sign: startsWith('PK\x03\x04'), cure: unpack('unzip') },
  { what: 'a tar archive', sign: /^.{257}ustar/s, cure: unpack('tar xf') },
  { what: 'a 7-Zip archive', sign: /^7z\xbc\xaf/, cure: unpack('7z x') },
  { what: 'an xz file', sign: /^\xfd7zXZ/, cure: unpack('unxz -k') },
  { what: 'a bzip2 file', sign: /^BZh\d1AY/, cure: unpack('bunzip2 -k') },
  { what: 'a Zstandard file', sign: /^\(\xb5\/\xfd/, cure: unpack('unzstd') },
  // The identification block follows the boot sector on a PC.
  { what: 'an OS-9000 RBF volume', sign: /^(.{512})?\xad\xb0\xb0\xad/s },
  { what: 'a FAT volume', sign: isFat, cure: 'list it with: mdir -i IMAGE' },
  { what: 'a Motorola XDOS or MDOS diskette', sign: isXdos },
  {
    what: 'a Disk BASIC (RS-DOS) disk',
    sign: isDiskBasic,
    cure: 'list it with: imgtool dir coco_jvc_rsdos IMAGE',
  },
  { what: 'a CD-i or ISO 9660 disc', sign: holdsAt(0x8001, 'CD-I ', 'CD001') },
  { what: 'a raw CD image', sign: /^\0\xff{10}\0\0/ },
];

/** What the device holds and what to do about it, if it is something that we do not read. */
export function nameForeign(device: Device): { what: string; cure?: string } | undefined {
  const head = fromLatin1(peek(device, 0, headSize));
  const found = foreignFormats.find(({ sign }) =>
    sign instanceof RegExp ? sign.test(head) : sign(head, device),
  );
  const quoted = /^[\w./:\\-]+$/.test(device.name) ? device.name : `"${device.name}"`;
  return found && { what: found.what, cure: found.cure?.replace('IMAGE', () => quoted) };
}

/** No magic number: a write-protect byte, then a track count and length that fit the file. */
function isDmk(head: string, { size }: Device): boolean {
  const headerSize = 16;
  const [tracks, low, high] = [1, 2, 3].map((index) => head.charCodeAt(index));
  const sides = (size - headerSize) / (tracks * (low | (high << 8)));
  return /^[\0\xff].{4}\0{7}/s.test(head) && (sides === 1 || sides === 2);
}

/** A BIOS parameter block: sector size, cluster size, one or two tables, and a media byte. */
function isFat(head: string): boolean {
  const byte = (offset: number) => head.charCodeAt(offset);
  const sectorSize = byte(11) | (byte(12) << 8);
  const [clusterSize, tables, media] = [byte(13), byte(16), byte(21)];
  const sizesFit = [512, 1024, 2048, 4096].includes(sectorSize) && isPowerOfTwo(clusterSize);
  return sizesFit && [1, 2].includes(tables) && media >= 0xf0;
}

/** Disk ID, version, revision, date and user as text; zeros; then the table of clusters. */
function isXdos(head: string): boolean {
  return /^[ -~]{12}\d{6}[ -~]{20}.{20}\0{70}[\xfc-\xff]/s.test(head);
}

/** Track 17 holds the table of 68 granules, each free, last of a file or a link. */
function isDiskBasic(_: string, device: Device): boolean {
  const [granules, free, last, granuleSectors] = [68, 0xff, 0xc0, 9];
  const table = peek(device, (17 * 18 + 1) * 256, granules);
  const isEnd = (entry: number) =>
    entry === free || (entry >= last && entry <= last + granuleSectors);
  const isFloppy = [35, 40].includes(device.size / (18 * 256));
  return isFloppy && table.some(isEnd) && table.every((entry) => entry < granules || isEnd(entry));
}
