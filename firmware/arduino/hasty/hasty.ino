// A planted fault: it clears the display and does not wait.
#include <SmallLcd.h>

PinLcd lcd(12, 11, 5, 4, 3, 2);

__attribute__((noinline)) void showGreeting() {
  lcd.command(0x01);
  lcd.print("Good morning");
  lcd.setCursor(0, 1);
}

void setup() {
  lcd.begin();
  showGreeting();
}

void loop() {}
