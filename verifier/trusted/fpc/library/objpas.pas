{ What the modes objfpc, delphi and iso add to the unit System. }
unit ObjPas;

interface

type
  Integer = LongInt;

const
  MaxInt = MaxLongInt;

function ParamStr(index: LongInt): AnsiString; external;

implementation

end.
