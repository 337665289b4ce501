// Statements in the syntax that r68 and GNU as share. `HERE` is the statement's own label.

const modes = [
  'd3',
  'a5',
  '(a2)',
  '(a3)+',
  '-(a4)',
  '-300(a1)',
  '-6(a6,d2.w)',
  '(0x1234).w',
  '(0x12345678).l',
  'HERE(pc)',
  'HERE(pc,a1.l)',
  '#0x5a',
];

/** Index words of every shape; one source and one destination instruction try them all. */
const indexedModes = [
  '(a0,d1)',
  '(a0,a7.w)',
  '(8,a0)',
  '(8,a0,d1.w)',
  '(HERE,pc)',
  ...['2', '4', '8'].flatMap((scale) => [`4(a0,d1.w*${scale})`, `HERE(pc,a2.l*${scale})`]),
  '(0x12345.l,a0)',
  '(0x1234.w,d1.w)',
  '(0x12345.l,d7.l*4)',
  '(0x12345.l,zpc,d1.w)',
  ...['0x1234.w,a3', '0x12345.l,a3', 'HERE.w,pc', 'HERE.l,pc'].map((base) => `(${base},d1.w*2)`),
  ...['a3', '0x1234.w,a3', '0x12345.l,a3', '0x12345.l', 'HERE.w,pc', 'HERE.l,pc'].flatMap((base) =>
    ['', ',0x4321.w', ',0x54321.l'].flatMap((outer) => [
      `([${base}]${outer})`,
      `([${base},d4.w*4]${outer})`,
      `([${base}],a4.l*8${outer})`,
    ]),
  ),
];

const words = (text) => text.split(/\s+/).filter(Boolean);
const conditions = words('hi ls cc hs cs lo ne eq vc vs pl mi ge lt gt le');
const sized = (names, sizes = 'bwl') =>
  words(names).flatMap((name) => [...sizes].map((size) => `${name}.${size}`));
const cross = (operations, operands) =>
  operations.flatMap((operation) => operands.map((each) => `${operation} ${each}`));
/** `?` stands for each addressing mode in turn. */
const withModes = (patterns, choices = modes) =>
  words(patterns).flatMap((pattern) => choices.map((mode) => pattern.replace('?', mode)));
const bothWays = (registers, other) =>
  words(registers).flatMap((r) => [`${r},${other}`, `${other},${r}`]);

/** Legal and illegal ones alike: the two assemblers must agree on which are which. */
export const statements = [
  ...cross(sized('move'), withModes(modes.map((mode) => `${mode},?`).join(' ')).map(noQuickMove)),
  ...cross(sized('movea adda suba cmpa', 'wl'), withModes('?,a1')),
  ...cross(sized('add sub cmp and or eor'), withModes('?,d1 d1,? #0x5a,?')),
  ...cross(sized('add sub cmp', 'wl'), withModes('?,a1')),
  ...cross(
    sized('addi subi cmpi andi ori eori'),
    withModes('#0x5a,?').filter((each) => !each.endsWith('a5')),
  ),
  // GNU as lets subq.b to an address register pass, which no processor has.
  ...cross(sized('addq subq'), withModes('#1,? #8,?')).filter((each) => !/^subq.b.*a5/.test(each)),
  ...cross(sized('addx subx'), words('d1,d2 -(a1),-(a2) d1,-(a2) (a1),(a2)')),
  ...cross(words('abcd sbcd'), words('d1,d2 -(a1),-(a2) d1,-(a2)')),
  ...cross(words('pack unpk'), words('d1,d2,#0x3030 -(a1),-(a2),#0x3030')),
  ...cross(sized('cmpm'), words('(a1)+,(a2)+ d1,d2')),
  ...cross([...sized('clr neg negx not tst'), ...words('nbcd tas pea jmp jsr st sf')], modes),
  ...cross(sized('mulu muls divu divs chk', 'wl'), withModes('?,d1')),
  ...cross(sized('mulu muls divu divs divul divsl', 'l'), withModes('?,d1:d2')),
  ...cross(sized('divul divsl', 'l'), ['d1,d2']),
  ...cross(sized('cmp2 chk2'), withModes('?,d1 ?,a1')),
  ...cross(sized('tblu tblun tbls tblsn'), ['(a1),d2', '8(a1),d2', 'HERE(pc),d2', 'd1:d3,d2']),
  ...cross(['lea'], withModes('?,a1')),
  ...cross(sized('asl asr lsl lsr rol ror roxl roxr'), words('#1,d2 #8,d2 #9,d2 d1,d2')),
  ...cross(sized('asl asr lsl lsr rol ror roxl roxr', 'w'), modes),
  ...cross(words('btst bchg bclr bset'), withModes('d1,? #5,?')),
  ...cross(words('bftst bfchg bfclr bfset'), withModes('?{3:7} ?{d1:d2}')),
  ...cross(words('bfextu bfexts bfffo'), withModes('?{0:32},d4 ?{31:d2},d4')),
  ...cross(['bfins'], withModes('d4,?{d1:1}')),
  ...cross(sized('cas'), withModes('d1,d2,?')),
  ...cross(sized('cas2', 'wl'), ['d1:d2,d3:d4,(a1):(d5)']),
  ...cross(sized('movem', 'wl'), withModes('d0-d2/d5/a1-a3,? ?,d1/a6-a7 a2,? #0x1234,?')),
  ...cross(sized('movep', 'wl'), bothWays('d1', '6(a2)')),
  ...cross(sized('moves'), withModes('?,d1 a1,?')),
  ...cross(['move.w'], withModes('sr,? ccr,? ?,sr ?,ccr')),
  ...cross(['move.l'], bothWays('a3', 'usp')),
  ...cross(['moveq'], words('#-128,d7 #127,d0 #1,a0')),
  ...cross(words('andi ori eori and or eor'), words('#0x1f,ccr #0x2700,sr')),
  ...cross(['exg'], words('d1,d2 a1,a2 d1,a2 a1,d2')),
  ...cross(words('swap ext.w ext.l extb.l unlk rtm'), words('d3 a3')),
  ...cross(sized('link', 'wl'), words('a5,#-8 d5,#-8')),
  ...cross(
    [...conditions, 'ra', 'sr'].flatMap((name) => sized(`b${name}`, 'swl')),
    ['HERE'],
  ),
  ...cross(
    [...conditions, 'ra', 't', 'f'].map((name) => `db${name}`),
    ['d3,HERE'],
  ),
  ...cross(
    conditions.map((name) => `s${name}`),
    ['(a3)'],
  ),
  ...[...conditions, 't', 'f'].flatMap((name) => [
    `trap${name}`,
    ...cross(sized(`trap${name}`, 'wl'), ['#9']),
  ]),
  ...words('nop rts rtr rte reset trapv illegal bgnd pflusha pflushan'),
  ...cross(words('trap bkpt'), words('#0 #7')),
  ...cross(words('rtd stop lpstop'), ['#0x2000']),
  ...cross(['callm'], withModes('#4,?')),
  ...cross(
    ['movec'],
    [
      ...bothWays('sfc dfc usp vbr cacr caar msp isp', 'd2'),
      ...bothWays('tc itt0 itt1 dtt0 dtt1 mmusr urp srp buscr pcr', 'a2'),
    ],
  ),
  ...cross(['move16'], ['(a1)+,(a2)+', ...bothWays('(a1) (a1)+', '(0x12345678).l')]),
  ...cross(words('cinva cpusha'), words('nc dc ic bc')),
  ...cross(words('cinvl cinvp cpushl cpushp'), words('dc,(a1) ic,(a2) bc,(a7)')),
  ...cross(words('pflush pflushn ptestr ptestw plpar plpaw'), ['(a3)']),
  ...cross(['pflush'], words('#1,#2 d1,#2 sfc,#7 dfc,#0,(a1)')),
  ...cross(['pmove'], bothWays('tc srp crp tt0 tt1 psr', '8(a1)')),
  ...cross(['pmovefd'], words('(a1),tc (a1),crp (a1),tt0')),
  ...cross(['move.l'], withModes('?,d0 d0,?', indexedModes)),
  ...cross(['cmpi.w'], withModes('#0x5a,?', indexedModes)),
];

// GNU as makes a moveq of a small number; r68 does not.
function noQuickMove(operands) {
  return operands.replace(/^#0x5a,(d3|a5)/, '#0xfa,$1');
}
