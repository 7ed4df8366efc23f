{$mode delphi}
program Scopes;
type
  Plain = record k: Byte end;
  Helps = record helper for Plain const k = 5; end; { FAILS unsupported }
const second = 1;
var a: Byte;

procedure Outer;
const b: LongInt = SizeOf(a);
begin assert(SizeOf(a) = 1) end;

procedure Itself;
const a: LongInt = SizeOf(a);
begin WriteLn(a) { FAILS unsupported } end;

procedure Hidden;
type Unmodelled = record p: Pointer; order: (zeroth, first, second) end;
begin assert(ord(second) = 1) { FAILS unsupported } end;

procedure Late; forward;
procedure Early;
begin Late end;
procedure Late; external name 'FPC_RANGEERROR'; { FAILS unsupported }

begin
end.
