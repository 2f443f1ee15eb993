// Just enough of a driver for the test sketches. A subclass says how a nibble reaches the display.
#pragma once

#include <Arduino.h>

class SmallLcd : public Print {
 public:
  void begin() {
    const uint8_t wakeUp[] = {0x3, 0x3, 0x3, 0x2};
    for (const uint8_t value : wakeUp) {
      nibble(false, value);
      delay(5);
    }
    command(0x28);
    command(0x0C);
    command(0x06);
    clear();
  }

  void clear() {
    command(0x01);
    delay(3);
  }

  void setCursor(uint8_t column, uint8_t row) { command(0x80 | (row ? 0x40 : 0) | column); }

  void command(uint8_t value) { send(false, value); }

  size_t write(uint8_t value) override {
    send(true, value);
    return 1;
  }

 protected:
  virtual void nibble(bool rs, uint8_t value) = 0;

  virtual void send(bool rs, uint8_t value) {
    nibble(rs, value >> 4);
    nibble(rs, value & 0x0F);
    delayMicroseconds(62);
  }
};

// RS, E and D4 to D7 on any pins.
class PinLcd : public SmallLcd {
 public:
  PinLcd(uint8_t rs, uint8_t e, uint8_t d4, uint8_t d5, uint8_t d6, uint8_t d7)
      : rsPin(rs), ePin(e), dataPins{d4, d5, d6, d7} {
    pinMode(rsPin, OUTPUT);
    pinMode(ePin, OUTPUT);
    setDataMode(OUTPUT);
  }

 protected:
  void setDataMode(uint8_t mode) {
    for (const uint8_t pin : dataPins) pinMode(pin, mode);
  }

  void nibble(bool rs, uint8_t value) override {
    digitalWrite(rsPin, rs);
    for (uint8_t bit = 0; bit < 4; bit++) digitalWrite(dataPins[bit], (value >> bit) & 1);
    digitalWrite(ePin, HIGH);
    digitalWrite(ePin, LOW);
  }

  const uint8_t rsPin;
  const uint8_t ePin;
  const uint8_t dataPins[4];
};
