{ What the built-in routines on files come to. No program can name these.
  `size` and `position` count the components that ISO 7185 gives a file, in which every line has its end.
  The external routines keep the files of `pasver run` in memory. }
{$mode objfpc}{$H+}
unit Files;

interface

const
  { The modes. What a routine accepts is a range of them. }
  Uninitialised = -1;
  Unassigned = 0;
  Closed = 1;
  StandardInput = 2;
  Reading = 3;
  Updating = 4;
  Writing = 5;
  StandardOutput = 6;

  { What is tried where a failure is no run-time error. }
  OpenOld = 0;
  OpenNew = 1;
  CloseIt = 2;
  ReadText = 3;
  ReadItem = 4;
  WriteAny = 5;
  EraseIt = 6;

  { What has been read from a text. }
  Character = 0;
  WithinLine = 1;
  Line = 2;

type
  FileState = record
    mode: Uninitialised..StandardOutput;
    size, position, handle: Int64;
    { Whether the program has made it in mode iso. }
    isOwn: Boolean;
    atLineEnd, hasBuffer: Boolean;
    buffer: Char
  end;

procedure CheckInOutRes;
{@ entry InOutRes = 0; }

function Works(const f: FileState; attempt: Byte; pending: Word): Boolean;
{@ entry f.mode <> Uninitialised;
     (attempt <= CloseIt) implies ((f.mode <> StandardInput) and (f.mode <> StandardOutput));
   exit return implies (pending = 0);
     (return and (attempt <= OpenNew)) implies (f.mode >= Closed);
     (return and (attempt = EraseIt)) implies (f.mode = Closed);
     (return and (attempt = ReadText)) implies ((f.mode >= StandardInput) and (f.mode <= Updating));
     (attempt = CloseIt) implies (return = ((pending = 0) and (f.mode >= Reading)));
     (attempt = WriteAny) implies (return = ((pending = 0) and (f.mode >= Updating)));
     (attempt = ReadItem) implies
       (return = ((pending = 0) and (f.mode >= Reading) and (f.mode <= Updating) and (f.position < f.size))); }

function Fails(const f: FileState; attempt: Byte): Boolean;

{ A write that is left undone may still flush a terminal, and that clears the earlier failure. }
procedure NoteFailure(const f: FileState; attempt: Byte);
{@ exit (InOutRes <> 0) or (attempt = WriteAny) and (f.mode >= Writing); }

procedure NotOpened(var f: FileState);
{@ exit (f.mode = f.mode.old) or (f.mode = Closed) and (f.mode.old > Closed); }

function FailedCharacter: Char;

procedure Assign(var f: FileState; const name: AnsiString);
{@ entry f.mode <> StandardInput; f.mode <> StandardOutput;
   exit f.mode = Closed; not f.isOwn; }

procedure Reset(var f: FileState; mode: Byte; needsItem: Boolean);
{@ entry (f.mode = Closed) or (f.mode >= Reading) and (f.mode <= Writing);
     (needsItem and f.isOwn) implies (f.size > 0);
   exit f.mode = mode; f.isOwn = f.isOwn.old; f.position = 0; f.size >= ord(needsItem);
     ((f.mode.old <> Closed) and (f.isOwn or (mode = Updating))) implies (f.size >= f.size.old);
     ((f.mode.old <> Closed) and (needsItem or (mode = Updating))) implies (f.size = f.size.old); }

procedure Rewrite(var f: FileState; mode: Byte; isIso: Boolean);
{@ entry (f.mode = Closed) or (f.mode >= Reading) and (f.mode <= Writing) or isIso and (f.mode = Unassigned);
   exit f.mode = mode; f.isOwn = isIso; f.position = 0; f.size = 0; not f.hasBuffer; }

procedure Append(var f: FileState);
{@ entry (f.mode = Closed) or (f.mode >= Reading) and (f.mode <= Writing);
   exit f.mode = Writing; f.size >= 0; }

procedure Close(var f: FileState);
{@ entry f.mode >= Reading; f.mode <= Writing;
   exit f.mode = Closed; f.isOwn = f.isOwn.old; f.size = f.size.old; }

procedure Erase(const f: FileState);
{@ entry f.mode = Closed; }

function Eof(const f: FileState; isTyped, isIso: Boolean; pending: Word): Boolean;
{@ entry f.mode >= StandardInput; isIso or (f.mode <= Updating); pending = 0;
   exit ((f.mode = Reading) and not return) implies (f.position < f.size);
     (isTyped and (f.mode <= Updating)) implies (return = (f.position >= f.size)); }

function Eoln(const f: FileState; isIso: Boolean; pending: Word): Boolean;
{@ entry f.mode >= StandardInput; f.mode <= Reading; pending = 0;
     (isIso and (f.mode = Reading)) implies (f.position < f.size);
   exit ((f.mode = Reading) and not return) implies not f.atLineEnd; }

function Buffer(const f: FileState): Char;
{@ entry f.mode >= StandardInput; f.mode <= Reading; (f.mode = Reading) implies (f.position < f.size); }

procedure Read(const f: FileState; isIso, isNumber: Boolean);
{@ entry f.mode >= StandardInput; f.mode <= Reading;
     (isIso and (f.mode = Reading)) implies (f.position < f.size);
     (isIso and isNumber and (f.mode = Reading)) implies not f.isOwn; }

procedure HasRead(var f: FileState; extent: Byte; isIso: Boolean);
{@ exit f.mode = f.mode.old; f.isOwn = f.isOwn.old; f.size = f.size.old;
     (isIso and (extent = Character)) implies (f.position <= f.position.old + 1);
     (isIso and (f.mode = Reading) and ((extent = WithinLine) or (extent = Character) and not f.atLineEnd.old))
       implies (f.position < f.size); }

procedure Write(var f: FileState; const text: AnsiString);
{@ entry f.mode >= Writing;
   exit f.mode = f.mode.old; f.isOwn = f.isOwn.old; f.size >= f.size.old + Length(text); not f.hasBuffer; }

procedure SetBuffer(var f: FileState; c: Char);
{@ entry f.mode >= Writing;
   exit f.mode = f.mode.old; f.isOwn = f.isOwn.old; f.size = f.size.old; f.hasBuffer; }

procedure Put(var f: FileState);
{@ entry f.mode >= Writing; f.hasBuffer;
   exit f.mode = f.mode.old; f.isOwn = f.isOwn.old; f.size > f.size.old; not f.hasBuffer; }

{ For typed files. The front end adds what moves an item of each type. }

procedure Get(var f: FileState);
{@ entry f.mode >= Reading; f.mode <= Updating; f.position < f.size;
   exit f.mode = f.mode.old; f.isOwn = f.isOwn.old; f.size = f.size.old; f.position = f.position.old + 1; }

procedure PutItem(var f: FileState);
{@ entry f.mode >= Updating; f.mode <= Writing;
   exit f.mode = f.mode.old; f.isOwn = f.isOwn.old; f.position = f.position.old + 1;
     f.size = max(f.size.old, f.position); }

function IsAtEnd(const f: FileState): Boolean;
{@ exit return = (f.position >= f.size); }

function BufferIndex(const f: FileState): Byte;
{@ entry (f.mode = Writing) or (f.mode = Reading) and (f.position < f.size);
   exit return = 0; }

procedure Seek(var f: FileState; position: Int64);
{@ entry f.mode >= Reading; f.mode <= Updating; position >= 0; position <= f.size;
   exit f.mode = f.mode.old; f.size = f.size.old; f.position = position; }

function FilePos(const f: FileState; pending: Word): Int64;
{@ entry f.mode >= Reading; f.mode <= Updating; pending = 0;
   exit return = f.position; return >= 0; }

function FileSize(const f: FileState; pending: Word): Int64;
{@ entry f.mode >= Reading; f.mode <= Updating; pending = 0;
   exit return = f.size; return >= 0; }

{ The empty name gives a file that has none. A file that does not exist has the size -1, and
  what lies past the end of one is -1 too. }
function DiskHandle(const name: AnsiString): Int64; external;
function DiskSize(handle: Int64): Int64; external;
function DiskByte(handle, position: Int64): Int64; external;
procedure DiskCreate(handle: Int64); external;
procedure DiskErase(handle: Int64); external;
procedure DiskMissing; external;
procedure DiskAppend(handle: Int64; const text: AnsiString); external;
{ Until the second is called, which gives the position, standard input is this file. }
procedure DiskRedirect(handle, position: Int64); external;
function DiskRestore: Int64; external;
procedure WriteText(const text: AnsiString; isError: Boolean); external;
function ReadsEof: Boolean; external;
function ReadsEoln: Boolean; external;
function PeekCharacter: Char; external;

implementation

procedure CheckInOutRes;
begin
end;

function Fails(const f: FileState; attempt: Byte): Boolean;
begin
  Result := ((attempt = OpenOld) or (attempt = EraseIt)) and (DiskSize(f.handle) < 0)
end;

function Works(const f: FileState; attempt: Byte; pending: Word): Boolean;
begin
  case attempt of
    OpenOld, OpenNew: Result := f.mode >= Closed;
    EraseIt: Result := f.mode = Closed;
    CloseIt: Result := f.mode >= Reading;
    ReadText: Result := (f.mode >= StandardInput) and (f.mode <= Updating);
    ReadItem: Result := (f.mode >= Reading) and (f.mode <= Updating) and (f.position < f.size)
  else
    Result := f.mode >= Updating
  end;
  if Fails(f, attempt) or (pending <> 0) then Result := False
end;

procedure NoteFailure(const f: FileState; attempt: Byte);
begin
  if InOutRes <> 0 then Exit;
  if (attempt <= OpenNew) or (attempt = EraseIt) then
    if (f.mode = Unassigned) or (attempt = EraseIt) and (f.mode <> Closed) then InOutRes := 102
    else InOutRes := 2
  else if f.mode <= Closed then InOutRes := 103
  else if attempt = WriteAny then InOutRes := 105
  else if f.mode >= Writing then InOutRes := 104
  else InOutRes := 100
end;

procedure NotOpened(var f: FileState);
begin
  if (f.mode > Closed) and (InOutRes = 0) then f.mode := Closed
end;

function FailedCharacter: Char;
begin
  { No proof may rest on what it is. }
  Result := Chr(DiskSize(-1) + 1)
end;

procedure Move(var f: FileState; position: Int64);
var
  next: Int64;
begin
  next := DiskByte(f.handle, position);
  f.position := position;
  f.atLineEnd := (next < 0) or (next = 10) or (next = 13);
  f.hasBuffer := False
end;

procedure Assign(var f: FileState; const name: AnsiString);
begin
  f := Default(FileState);
  f.mode := Closed;
  f.handle := DiskHandle(name)
end;

procedure Open(var f: FileState; mode: Byte);
begin
  f.size := DiskSize(f.handle);
  if f.size < 0 then DiskMissing;
  f.mode := mode;
  Move(f, 0)
end;

procedure Reset(var f: FileState; mode: Byte; needsItem: Boolean);
var
  last: Int64;
begin
  Open(f, mode);
  last := DiskByte(f.handle, f.size - 1);
  if (last >= 0) and (last <> 10) and (last <> 13) then Inc(f.size);
  if needsItem and (f.size = 0) then DiskMissing
end;

procedure Rewrite(var f: FileState; mode: Byte; isIso: Boolean);
begin
  if f.mode = Unassigned then Assign(f, '');
  DiskCreate(f.handle);
  Open(f, mode);
  f.isOwn := isIso
end;

procedure Append(var f: FileState);
begin
  Open(f, Writing)
end;

procedure Close(var f: FileState);
begin
  f.mode := Closed
end;

procedure Erase(const f: FileState);
begin
  if DiskSize(f.handle) < 0 then DiskMissing;
  DiskErase(f.handle)
end;

function Eof(const f: FileState; isTyped, isIso: Boolean; pending: Word): Boolean;
begin
  if f.mode = StandardInput then Result := ReadsEof
  else Result := (f.mode >= Writing) or (f.position >= DiskSize(f.handle))
end;

function Eoln(const f: FileState; isIso: Boolean; pending: Word): Boolean;
begin
  if f.mode = StandardInput then Result := ReadsEoln else Result := f.atLineEnd
end;

function Buffer(const f: FileState): Char;
begin
  if f.mode = StandardInput then Result := PeekCharacter
  else if DiskByte(f.handle, f.position) < 0 then Result := #26
  else Result := Chr(DiskByte(f.handle, f.position))
end;

procedure Read(const f: FileState; isIso, isNumber: Boolean);
begin
  if f.mode = Reading then DiskRedirect(f.handle, f.position)
end;

procedure HasRead(var f: FileState; extent: Byte; isIso: Boolean);
var
  wasAtEnd: Boolean;
begin
  if f.mode <> Reading then Exit;
  wasAtEnd := f.position >= DiskSize(f.handle);
  Move(f, DiskRestore);
  if (extent = Line) and (f.position >= DiskSize(f.handle)) or (extent = Character) and wasAtEnd then
    f.position := f.size
  else if isIso and (extent = WithinLine) and (f.position >= f.size) then DiskMissing
end;

procedure Write(var f: FileState; const text: AnsiString);
begin
  if f.mode = StandardOutput then WriteText(text, f.handle = 1) else DiskAppend(f.handle, text);
  f.size := f.size + Length(text);
  f.hasBuffer := False
end;

procedure SetBuffer(var f: FileState; c: Char);
begin
  f.buffer := c;
  f.hasBuffer := True
end;

procedure Put(var f: FileState);
var
  c: Char;
begin
  c := f.buffer;
  Write(f, c)
end;

procedure Get(var f: FileState);
begin
  Inc(f.position)
end;

procedure PutItem(var f: FileState);
begin
  Inc(f.position);
  if f.position > f.size then f.size := f.position
end;

function IsAtEnd(const f: FileState): Boolean;
begin
  Result := f.position >= f.size
end;

function BufferIndex(const f: FileState): Byte;
begin
  Result := 0
end;

procedure Seek(var f: FileState; position: Int64);
begin
  f.position := position
end;

function FilePos(const f: FileState; pending: Word): Int64;
begin
  Result := f.position
end;

function FileSize(const f: FileState; pending: Word): Int64;
begin
  Result := f.size
end;

end.
