// Polls the busy flag, then reads the first row back and writes it reversed in the second.
#include <SmallLcd.h>

const uint8_t RW = 10;

class PolledLcd : public PinLcd {
 public:
  PolledLcd() : PinLcd(12, 11, 5, 4, 3, 2) { pinMode(RW, OUTPUT); }

  uint8_t readData() {
    waitUntilReady();
    return receive(true);
  }

 protected:
  void send(bool rs, uint8_t value) override {
    waitUntilReady();
    nibble(rs, value >> 4);
    nibble(rs, value & 0x0F);
  }

 private:
  void waitUntilReady() {
    while (receive(false) & 0x80) {
    }
  }

  uint8_t receive(bool rs) {
#ifndef FORGET_TO_TURN_AROUND
    setDataMode(INPUT_PULLUP);
#endif
    digitalWrite(rsPin, rs);
    digitalWrite(RW, HIGH);
    uint8_t value = 0;
    for (uint8_t half = 0; half < 2; half++) {
      digitalWrite(ePin, HIGH);
      for (uint8_t bit = 4; bit > 0; bit--) value = value << 1 | digitalRead(dataPins[bit - 1]);
      digitalWrite(ePin, LOW);
    }
    digitalWrite(RW, LOW);
    setDataMode(OUTPUT);
    return value;
  }
};

PolledLcd lcd;

void setup() {
  lcd.begin();
  lcd.command(0x01);
  lcd.print("stressed");
  lcd.setCursor(0, 0);
  uint8_t text[8];
  for (uint8_t index = 8; index > 0; index--) text[index - 1] = lcd.readData();
  lcd.setCursor(0, 1);
  for (const uint8_t letter : text) lcd.write(letter);
}

void loop() {}
