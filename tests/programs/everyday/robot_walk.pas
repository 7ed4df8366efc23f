{$mode objfpc}{$H+}
program RobotWalk;
type THeading = (North, East, South, West);
const StepX: array [THeading] of ShortInt = (0, 1, 0, -1);
var heading: THeading;
    orders: string;
    order: Char;
    x: LongInt;
begin
  ReadLn(orders);
  heading := North;
  x := 0;
  for order in orders do
    case order of
      'L': if heading = North then heading := West else heading := Pred(heading);
      'R': heading := Succ(heading); { FAILS range }
      'F': if Abs(x + StepX[heading]) <= 50 then x := x + StepX[heading]
    end;
  WriteLn(x)
end.
