// Limits the first n elements of a map, and counts those that were too large.
var a: [int]int;

procedure Clamp(n: int, limit: int) returns (changed: int)
  requires 0 <= n;
  modifies a;
  ensures (forall k: int :: 0 <= k && k < n ==> a[k] <= limit);
  ensures 0 <= changed && changed <= n;
{
  var i: int;
  i := 0;
  changed := 0;
  while (i < n)
    invariant 0 <= changed && changed <= i && i <= n;
    invariant (forall k: int :: 0 <= k && k < i ==> a[k] <= limit);
  {
    if (a[i] > limit) {
      a[i] := limit;
      changed := changed + 1;
    }
    i := i + 1;
  }
}

procedure First(n: int)
  requires 0 < n;
  modifies a;
{
  var changed: int;
  call changed := Clamp(n, 9);
  assert changed <= n;
  if (n > 1) {
    assert a[1] < 10;
  } else {
    assert a[0] < 10;
  }
}
