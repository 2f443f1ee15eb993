// The usual wiring of the Arduino examples, with a counter and some serial output.
#include <SmallLcd.h>

PinLcd lcd(12, 11, 5, 4, 3, 2);

void setup() {
  Serial.begin(9600);
  lcd.begin();
  lcd.print("Hello, Arduino!");
  Serial.println("ready");
}

void loop() {
  lcd.setCursor(0, 1);
  lcd.print(millis() / 1000);
  lcd.print(" s");
  delay(100);
}
