const limit = 9;
{$I:types.inc}
