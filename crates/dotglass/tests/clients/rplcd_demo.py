"""A Raspberry Pi program as RPLCD's users write them."""

from RPLCD.i2c import CharLCD  # type: ignore[import-untyped]


def main() -> None:
    lcd = CharLCD("PCF8574", 0x27, cols=16, rows=2, charmap="A00")
    lcd.create_char(0, (0, 10, 31, 31, 14, 4, 0, 0))
    lcd.write_string("I \x00 RPLCD\r\n21.5°C")


if __name__ == "__main__":
    main()
