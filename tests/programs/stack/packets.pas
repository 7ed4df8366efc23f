{$mode objfpc} { OPTIONS --stack }
program Packets;
type Packet = record size: 0..31; body: array[0..31] of Byte end;

procedure Send(kind: Byte);
var outgoing: Packet; sum: Byte;

  procedure Put(value: Byte);
    procedure Mix;
    begin sum := sum xor value end;
  begin
    if outgoing.size < 31 then begin
      outgoing.body[outgoing.size] := value; Inc(outgoing.size); Mix
    end
  end;

begin
  outgoing.size := 0; sum := 0;
  Put(kind); Put(7);
  WriteLn(sum)
end;

procedure Send(kind, again: Byte);
begin Send(kind); Send(again) end;

begin
  Send(1, 2)
end.
