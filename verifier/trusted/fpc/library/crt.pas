{ A part of the unit Crt. The head of system.pas says how to read it. }
{$mode objfpc}{$H+}
unit Crt;

interface

type
  TCrtCoord = 1..255;

const
  Black = 0;
  Blue = 1;
  Green = 2;
  Cyan = 3;
  Red = 4;
  Magenta = 5;
  Brown = 6;
  LightGray = 7;
  DarkGray = 8;
  LightBlue = 9;
  LightGreen = 10;
  LightCyan = 11;
  LightRed = 12;
  LightMagenta = 13;
  Yellow = 14;
  White = 15;
  Blink = 128;

procedure ClrScr; external;

function KeyPressed: Boolean; external;

function ReadKey: Char; external;

procedure ClrEol; external;

procedure GotoXY(x, y: TCrtCoord); external;

procedure TextColor(colour: Byte); external;

procedure TextBackground(colour: Byte); external;

procedure NormVideo; external;

procedure HighVideo; external;

procedure LowVideo; external;

procedure Delay(milliseconds: Word); external;

procedure Sound(hertz: Word); external;

procedure NoSound; external;

implementation

end.
