// Executes PIO instructions in rp2040js. Each line of the input is the state of a machine, as the
// words of `struct trial` in rp2040_js_test.c; each line of the output is its state one step later.
const { readFileSync } = require('fs');
const { RP2040 } = require('rp2040js');

const chip = new RP2040();
const pio = chip.pio[0];

function fill(fifo, level, words) {
  fifo.reset();
  words.slice(0, level).forEach((word) => fifo.push(word));
}

function contents(fifo) {
  return [fifo.itemCount, ...[0, 1, 2, 3].map((i) => fifo.items[i] ?? 0)];
}

function step(words) {
  const [index, instruction, execCtrl, shiftCtrl, pinCtrl, inputs, ...state] = words;
  const [pc, x, y, inputShiftReg, inputShiftCount, outputShiftReg, outputShiftCount] = state;
  pio.machines.forEach((other) => Object.assign(other, { waiting: false }));
  const machine = Object.assign(pio.machines[index], {
    execCtrl, shiftCtrl, pinCtrl, pc, x, y, cycles: 0,
    inputShiftReg, inputShiftCount, outputShiftReg, outputShiftCount,
  });
  [pio.irq, pio.pinValues, pio.pinDirections] = state.slice(7);
  fill(machine.txFIFO, state[10], state.slice(11));
  fill(machine.rxFIFO, state[15], state.slice(16));
  chip.gpio.forEach((pin, i) => {
    pin.padValue |= 0x40;
    pin.setInputValue(Boolean((inputs >> i) & 1));
  });
  pio.instructions[pc] = instruction;
  machine.step();
  return [
    machine.pc, machine.x, machine.y, machine.inputShiftReg, machine.inputShiftCount,
    machine.outputShiftReg, machine.outputShiftCount, pio.irq, pio.pinValues, pio.pinDirections,
    ...contents(machine.txFIFO), ...contents(machine.rxFIFO), machine.waiting ? 0 : machine.cycles,
  ];
}

const lines = readFileSync(0, 'utf8').trim().split('\n');
const results = lines.map((line) => step(line.trim().split(' ').map((word) => parseInt(word, 16))));
console.log(results.map((words) => words.map((word) => (word >>> 0).toString(16)).join(' ')).join('\n'));
