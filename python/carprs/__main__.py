from carprs.cli import main

main(prog_name="carprs")
