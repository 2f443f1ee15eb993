// The common PCF8574 backpack at 0x27, through Wire, one byte to a transaction.
#include <SmallLcd.h>
#include <Wire.h>

class WireLcd : public SmallLcd {
 protected:
  void nibble(bool rs, uint8_t value) override {
    const uint8_t pins = value << 4 | 0x08 | rs;
    expander(pins);
    expander(pins | 0x04);
    expander(pins);
  }

 private:
  static void expander(uint8_t pins) {
    Wire.beginTransmission(0x27);
    Wire.write(pins);
    Wire.endTransmission();
  }
};

WireLcd lcd;

void setup() {
  Wire.begin();
  lcd.begin();
  lcd.print("Hello, Wire!");
  lcd.setCursor(0, 1);
  lcd.print("pins 0x");
  Wire.requestFrom(0x27, 1);
  lcd.print(Wire.read(), HEX);
}

void loop() {}
