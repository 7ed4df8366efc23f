{ What the modes objfpc and delphi add to the unit System. }
unit ObjPas;

interface

type
  Integer = LongInt;

const
  MaxInt = MaxLongInt;

function ParamStr(index: LongInt): AnsiString; external;

implementation

end.
