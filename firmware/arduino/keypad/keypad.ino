// The keypad shield's wiring and its ladder of keys on A0, and a button on pin 2.
#include <SmallLcd.h>

PinLcd lcd(8, 9, 4, 5, 6, 7);
volatile uint8_t presses = 0;

void countPress() { presses++; }

const char *keyName(int level) {
  if (level < 50) return "right ";
  if (level < 250) return "up    ";
  if (level < 450) return "down  ";
  if (level < 650) return "left  ";
  return level < 850 ? "select" : "none  ";
}

void setup() {
  pinMode(2, INPUT_PULLUP);
  attachInterrupt(digitalPinToInterrupt(2), countPress, FALLING);
  lcd.begin();
}

void loop() {
  lcd.setCursor(0, 0);
  lcd.print("key: ");
  lcd.print(keyName(analogRead(A0)));
  lcd.setCursor(0, 1);
  lcd.print("presses: ");
  lcd.print(presses);
  lcd.print(digitalRead(2) == LOW ? " held" : "     ");
  delay(20);
}
