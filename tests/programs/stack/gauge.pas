{$mode objfpc}{$H+}{$modeswitch advancedrecords} { OPTIONS --stack }
program Gauge;
uses SysUtils;
type
  Meter = record
    level: Byte;
    function Caption: string;
    procedure Fill(amount: Byte);
  end;

function Meter.Caption: string;
begin Result := 'level ' + IntToStr(level) end;

procedure Meter.Fill(amount: Byte);
begin
  if level + amount > 200 then raise ERangeError.Create(Caption);
  level := level + amount
end;

procedure Pump;
var tank: Meter;
begin
  tank.level := 150;
  try tank.Fill(40); tank.Fill(40) except on E: ERangeError do WriteLn(E.Message) end
end;

begin
  Pump
end.
