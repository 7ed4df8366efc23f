{ A memory manager that makes misuse of the heap show. `fpc -Faguarded_heap` puts it in a program.

  Each block has pages of its own, which are filled with poison, and shut for good when it is freed.
  Given any argument, the program gets the opposite: zeros, and the usual reuse of addresses.
  A program whose output differs between the two depends on what it has not set, or has freed. }
unit guarded_heap;
{$mode objfpc}

interface

implementation

uses syscall;

const
  PageBytes = 4096;
  ArenaBytes = 1 shl 30;
  HeaderBytes = 16;
  Poison = $A5;
  BadFreeError = 204;
  LeakStatus = 99;
  LimitMicroseconds = 100000;

  NoAccess = 0;
  ReadAndWrite = 3;
  PrivateAnonymousUnreserved = $4022;
  UserTimeTimer = 1;

var
  usual: TMemoryManager;
  arena, unused: PByte;
  liveBlocks: SizeInt;

function WithHeaderInPages(size: PtrUInt): PtrUInt;
begin
  Result := Align(size + HeaderBytes, PageBytes)
end;

function GuardedSize(block: Pointer): PtrUInt;
begin
  if (block < arena) or (block >= unused) or (PtrUInt(block) mod PageBytes <> HeaderBytes) then
    RunError(BadFreeError);
  Result := PPtrUInt(block - HeaderBytes)^
end;

function GuardedGet(size: PtrUInt): Pointer;
begin
  PPtrUInt(unused)^ := size;
  Result := unused + HeaderBytes;
  Inc(unused, WithHeaderInPages(size));
  FillChar(Result^, size, Poison);
  Inc(liveBlocks)
end;

function GuardedFree(block: Pointer): PtrUInt;
begin
  if block = nil then Exit(0);
  Result := GuardedSize(block);
  Do_SysCall(syscall_nr_mprotect, TSysParam(block - HeaderBytes), WithHeaderInPages(Result), NoAccess);
  Dec(liveBlocks)
end;

function GuardedFreeOfSize(block: Pointer; size: PtrUInt): PtrUInt;
begin
  Result := GuardedFree(block)
end;

function GuardedMove(var block: Pointer; size: PtrUInt): Pointer;
var kept: PtrUInt;
begin
  Result := nil;
  if size > 0 then Result := GuardedGet(size);
  if block <> nil then begin
    kept := GuardedSize(block);
    if size < kept then kept := size;
    Move(block^, Result^, kept);
    GuardedFree(block)
  end;
  block := Result
end;

function GuardedZeros(size: PtrUInt): Pointer;
begin
  Result := GuardedGet(size);
  FillChar(Result^, size, 0)
end;

function UsualZeros(size: PtrUInt): Pointer;
begin
  Result := usual.GetMem(size);
  FillChar(Result^, size, 0)
end;

procedure Install;
var manager: TMemoryManager;
begin
  GetMemoryManager(usual);
  manager := usual;
  if ParamCount > 0 then
    manager.GetMem := @UsualZeros
  else begin
    arena := PByte(Do_SysCall(syscall_nr_mmap, 0, ArenaBytes, ReadAndWrite,
                              PrivateAnonymousUnreserved, -1, 0));
    unused := arena;
    manager.GetMem := @GuardedGet;
    manager.AllocMem := @GuardedZeros;
    manager.ReAllocMem := @GuardedMove;
    manager.FreeMem := @GuardedFree;
    manager.FreeMemSize := @GuardedFreeOfSize;
    manager.MemSize := @GuardedSize
  end;
  SetMemoryManager(manager)
end;

{ SIGVTALRM ends an endless loop after the same work, however busy the machine is. }
procedure LimitTime;
const intervalAndFirst: array [0..3] of Int64 = (0, 0, 0, LimitMicroseconds);
begin
  Do_SysCall(syscall_nr_setitimer, UserTimeTimer, TSysParam(@intervalAndFirst), 0)
end;

initialization
  Install;
  LimitTime
finalization
  if (ExitCode = 0) and (liveBlocks > 0) then ExitCode := LeakStatus
end.
